#!/bin/sh
# The ring heap under the fuzzer, and under two threads.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=tests/planted.sh
. "$root/tests/planted.sh"

test_every_planted_fault_is_found() {
    for name in $(planted_faults ring); do
        expect_caught "$name" libfuzzer
    done
}

test_two_threads_share_a_heap() {
    # At a fixed address: this ThreadSanitizer cannot start under the widest randomisation.
    clang -g -O1 -D_GNU_SOURCE -fsanitize=thread -no-pie -I"$root/alloc" -o threads \
        "$root/tests/fixtures/ring_threads.c" "$root/alloc/ring_heap.c"
    run='timeout 60 env TSAN_OPTIONS=halt_on_error=1 ./threads'
    ! setarch -R true || run="setarch -R $run"
    # shellcheck disable=SC2086 # a command with its arguments
    expect_status 0 $run
    # shellcheck disable=SC2086
    ! $run without-hooks >race 2>&1 || fail 'no race without the hooks'
    grep -q 'data race' race || fail "$(cat race)"
}

run_cases
