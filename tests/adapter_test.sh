#!/bin/sh
# Allocators of many habits fit an adapter, and a wrong adapter is named.
# shellcheck source=tests/adapter_lib.sh
. "$(dirname "$0")/adapter_lib.sh"

# expect_fits FIXTURE RULE: the correct build passes; the faulty one gives a finding that replays,
# both as a script and as a C program.
expect_fits() {
    source=$root/tests/fixtures/traits/$1.c
    expect_status 0 heapproof fuzz "$source" --time 2 --seed 1 --out out
    expect_status 1 heapproof fuzz "$source" --seed 1 --fresh --out out -- -DFAULTY
    expect_json out/results.json ".findings[0].rule | test(\"$2\")"
    expect_status 0 heapproof replay "$source" --script out/findings/*.hps --out again
    cc -I"$root/fuzz/include" -fno-builtin -o correct out/findings/*.c "$source"
    cc -I"$root/fuzz/include" -fno-builtin -o faulty out/findings/*.c "$source" -DFAULTY
    expect_status 0 ./correct
    expect_status 1 ./faulty
}

test_lazy_global_malloc_in_a_static_array() {
    expect_fits lazy_global 'overlap|stray-access|contents'
    expect_json again/results.json '.campaigns[0].memory == "static"'
}

test_regions_and_a_control_block_on_the_host() { expect_fits regions 'overlap|stray-access'; }
test_blocks_that_move() { expect_fits moving contents; }

test_inconsistent_adapter_is_named() {
    adapter '.alignment = 3'
    expect_trouble '.alignment must be a power of two'
    adapter '.release = NULL'
    expect_trouble '.release is not set'
    adapter '.promises = HP_EXACT_STATISTICS'
    expect_trouble 'needs .statistics'
}

test_build_errors_are_explained() {
    echo 'int unrelated;' >adapter.c
    expect_trouble 'None of the sources defines'
    echo 'int broken = ;' >adapter.c
    expect_trouble 'adapter.c:1:14: error: expected expression'
}

test_nothing_shown_is_no_pass() {
    adapter '.allocate = never' 'static void *never(void *heap, size_t bytes) { return NULL; }'
    expect_trouble 'no request was ever served'
    adapter '.init = never' 'static void *never(void *arena, size_t bytes) { return NULL; }'
    expect_trouble 'declined every arena'
    adapter '.promises = HP_BALANCES_LOCKS'
    expect_trouble 'hp_report_lock was never called'
}

test_a_baseline_does_not_excuse_a_campaign_that_showed_nothing() {
    adapter '.init = dies' 'static void *dies(void *arena, size_t bytes) { abort(); }'
    expect_status 1 heapproof fuzz adapter.c --keep-going --time 1 --out old
    expect_status 2 heapproof report old --baseline old --out out
    expect_output 'old findings hide the rest'
    expect_status 1 heapproof fuzz adapter.c --out stopped
    expect_status 2 heapproof report stopped --baseline stopped --out out
    expect_output 'no step was checked'
}

# The recipe of docs/ci.md, twice: with the old fault, and with that mended.
test_failing_only_on_what_is_new() {
    adapter '.allocate = odd' 'static void *odd(void *heap, size_t bytes) {
        if (bytes == 3) abort();
        return bump(heap, bytes); }'
    mv adapter.c my_heap.c
    : >adapter.c
    expect_status 1 heapproof fuzz my_heap.c adapter.c --keep-going --time 1 --out main
    expect_json main/results.json '.campaigns[0].unchecked | index("coalescing") != null'
    sed -n '/^mkdir/,/^heapproof report/p' "$root/docs/ci.md" | sed 's/--keep-going/& --time 1/' >recipe
    expect_status 0 sh -e recipe
    expect_output 'known finding: bump'
    sed -i '/bytes == 3/d' my_heap.c
    expect_status 0 sh -e recipe
    expect_output 'mended: bump'
}

test_a_message_cannot_start_a_line_of_the_log() {
    adapter '.check = check' 'static const char *check(void *heap) { return "bad\n::error::x"; }'
    expect_status 1 heapproof fuzz adapter.c --out out
    expect_output 'bad\n::error::x'
}

test_classes_of_input_switch_off() {
    adapter '.allocate = picky, .init = fussy, .allocate_zeroed = counted' '
        static void *picky(void *heap, size_t bytes) {
            if (!bytes || bytes > 1 << 25) abort();
            return bump(heap, bytes);
        }
        static void *counted(void *heap, size_t count, size_t size) {
            if (__builtin_mul_overflow(count, size, &size)) abort();
            return NULL;
        }
        static void *fussy(void *arena, size_t bytes) {
            if (bytes < 1024 || (size_t)arena % 16 || *(char *)arena) abort();
            return init(arena, bytes);
        }'
    expect_status 0 heapproof fuzz adapter.c --time 2 --out out \
        --off zero-sizes,huge-sizes,wrapping-products --off tiny-arenas,odd-arenas,dirty-arenas
    expect_json out/results.json '.campaigns[0] | .unserved == ["zeroed"] and
        all(.checks[]; .rule != "zero-fill")'
    expect_status 1 heapproof fuzz adapter.c --out out
}

test_paths_and_names_stay_text() {
    # shellcheck disable=SC2016 # it must not be expanded, here or anywhere
    folder='a b;$(touch owned) "c",:@@'
    mkdir "$folder"
    adapter '.name = "*/ ../<b>\n\xff\\", .alignment = 2'
    mv adapter.c "$folder/my heap.c"
    expect_status 1 heapproof fuzz "$folder/my heap.c" --engine afl --out "$folder/out"
    cc -I"$root/fuzz/include" -o program "$folder"/out/findings/*.c "$folder/my heap.c"
    expect_status 1 ./program
    expect_status 0 heapproof corpus "$folder/my heap.c" --out "$folder/out" --off alignment
    [ -z "$(find . -name owned)" ] || fail 'a path went through a shell'
}

test_init_offers_a_start_for_each_shape() {
    for shape in arena stack ring pool growing range; do
        expect_status 0 heapproof init --shape $shape $shape.c
        cc -I"$root/fuzz/include" -Wall -Wextra -Werror -c $shape.c
    done
    expect_status 0 heapproof init --shape c++
    clang++ -std=c++20 -I"$root/fuzz/include" -Wall -Werror -c adapter.cpp
    expect_status 2 heapproof init --shape tree
    expect_output 'the shapes are: heap, arena'
}

test_init_writes_an_adapter_and_overwrites_nothing() {
    expect_status 0 heapproof init
    cc -I"$root/fuzz/include" -Wall -Wextra -Werror -c adapter.c
    echo mine >adapter.c
    expect_status 2 heapproof init
    [ "$(cat adapter.c)" = mine ] || fail 'it was overwritten'
}

run_cases
