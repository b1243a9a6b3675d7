#!/bin/sh
# HP_THREAD_SAFE: what a race's finding shows, each of its rules, and what is no race.
# shellcheck source=tests/races_lib.sh
. "$(dirname "$0")/races_lib.sh"

test_a_finding_names_the_line_everywhere() {
    expect_race pool.c PLAIN_STORE 'overlap|stray-access'
    place=$(jq -r 'first(.findings[0].steps[].interruption | values) | "\(.file):\(.line)"' out/results.json)
    case $place in *pool.c:[1-9]*) ;; *) fail "no line: $place" ;; esac
    expect_output "interrupted before $place"
    grep -qF "interrupted before $place" out/index.html
    grep -qF "interrupted before $place" "${found%.hps}.c"
    expect_program_tells_apart
}

test_correct_with_every_kind_of_lock() {
    unset LOCK
    expect_correct locked.c
    expect_json out/results.json '.campaigns[0].schedules | .count > 0 and .interrupted > 0 and .points >= .interrupted'
    grep -q 'schedules, interrupted at' out/index.html
    grep -q 'sequentially consistent' out/index.html
}

test_a_total_may_lag_while_calls_overlap() {
    script 'arena 1024' 'a = alloc 992' 'interrupt 2 2' 'free a' 'b = alloc 33' statistics
    expect_status 0 heapproof replay "$shapes/locked.c" --script steps.hps --out out
}

test_correct_without_locks() { expect_correct pool.c; }

test_deadlocks() {
    expect_race locked.c LOCKS_IN_TWO_ORDERS deadlock
    expect_output 'each waits for a lock that another holds'
    LOCK=4 expect_found locked.c LOCKS_IN_TWO_ORDERS deadlock
    expect_output 'each spins'
    expect_shown locked.c LOCKS_TWICE deadlock 'a lock that it holds itself' 'a = alloc 8'
}

test_lock_rules() {
    expect_shown locked.c KEEPS_LOCK locks 'it is still held' 'a = alloc 8'
    expect_shown locked.c HANDLER_LOCKED locked-handler 'given back first' 'a = alloc 8' 'free a' 'free a'
}

test_calls_about_one_block_never_overlap() {
    script 'a = alloc 8' 'interrupt 1 3' 'a = resize a 99' 'free a' 'interrupt 900 1' 'b = alloc 8' \
        'interrupt 0 1' 'thin 1'
    expect_status 0 heapproof replay "$shapes/locked.c" --script steps.hps --trace --out out
    [ "$(sed -n 's/^ *[34]  \([^#]*[^ #]\).*/\1/p' .output | tr '\n' ,)" = \
        'a = resize a 99,a = resize a 99 (goes on),free a,' ] || fail "in another order"
    expect_output 'skipped: its interruption, as it has only'
    expect_output 'skipped: its interruption, as it may not overlap'
}

test_wrong_adapters() {
    adapter '.also_thread_safe = "walk"'
    expect_trouble 'needs HP_THREAD_SAFE'
    adapter '.promises = HP_THREAD_SAFE, .also_thread_safe = "reset"'
    expect_trouble 'is none of check'
    adapter '.promises = HP_THREAD_SAFE'
    expect_status 2 heapproof fuzz adapter.c --time 1 --out out -- -fno-sanitize=address
    expect_output 'cannot be interrupted without AddressSanitizer'
    echo '#include <heapproof.h>
        void *take(void *heap, size_t bytes);
        const struct hp_adapter hp_adapter = {"apart", 1, HP_THREAD_SAFE, .allocate = take,
            .traits = HP_STATIC_MEMORY | HP_NEVER_RELEASES};' >adapter.c
    echo 'static char all[999]; static unsigned long used;
        void *take(void *heap, unsigned long n) { return n <= 999 - used ? all + (used += n) - n : 0; }' |
        cc -c -x c -o take.o -
    expect_status 2 heapproof fuzz adapter.c --time 1 --out out -- take.o
    expect_output 'no call was ever interrupted'
}

run_cases
