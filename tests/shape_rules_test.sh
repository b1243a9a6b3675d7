#!/bin/sh
# Each check on the other shapes of allocator can fail, and a wrong adapter is turned away.
# FULL=1 also finds each fault from nothing on both engines, and runs its program.
# shellcheck source=tests/shapes_lib.sh
. "$(dirname "$0")/shapes_lib.sh"

test_listing() {
    expect_shown regions.c LISTS_OUTSIDE listing "inside the heap's memory" 'a = alloc 16'
    expect_shown regions.c LISTS_OVERLAP listing 'a block apart from' 'a = alloc 16'
    expect_shown regions.c LISTS_TOO_FEW listing 'a used block that holds' 'arena 64' 'a = alloc 32'
}

test_leak() {
    expect_shown regions.c RESIZE_LEAKS leak 'the 1 that the heap had' 'a = alloc 16' 'b = resize a 64'
}

test_fit_refusal() {
    expect_shown regions.c EXACT_FIT_REFUSED fit NULL 'arena 64' 'a = alloc 32'
}

test_lowest_fit() {
    script 'a = alloc 16' 'b = alloc 16' 'free a' 'c = alloc 16'
    expect_status 1 env FAULT=TAKES_LAST heapproof replay "$shapes/regions.c" --script steps.hps \
        --out out -- -DLOWEST -DDEFERRED
    expect_output 'the lowest that is large enough'
    ! is_full || expect_found regions.c TAKES_LAST fit -DLOWEST -DDEFERRED
}

test_listed_totals() {
    expect_shown regions.c FREE_OMITS_SMALL listed-totals 'free_bytes to follow' \
        'a = alloc 16' 'b = alloc 32' 'free a'
    expect_shown regions.c USED_PADS_LARGE listed-totals 'used_bytes to follow' \
        'a = alloc 16' 'b = alloc 512'
    expect_shown regions.c LARGEST_IS_LAST listed-totals 'largest_free to follow' \
        'arena 1024' 'a = alloc 800' 'b = alloc 16' 'free a'
}

test_coalescing() {
    expect_shown regions.c MERGES_TOO_LATE coalescing 'a refusal with every block released' \
        'a = alloc 32000'
    expect_shown regions.c SPLIT_UNMERGED coalescing 'a listed free total' \
        'setting 1' 'a = alloc 16'
}

test_memory_given_up_under_a_block() {
    expect_shown regions.c SHRINK_FORGETS bounds 'remove_memory took it away' \
        'arena 256' 'add-memory 64 0' 'a = alloc 32' 'remove-memory 64'
    expect_shown chunks.cpp REWIND_FREES_LIVE bounds 'it went back to free or delete' \
        'a = alloc 8' mark unwind
}

test_backing() {
    expect_shown chunks.cpp DESTROY_LEAKS backing-leak 'after destroy' 'a = alloc 8'
    expect_shown chunks.cpp INIT_LEAKS backing-leak 'when init declines' 'fail-malloc-in-init 1 0'
    ! is_full || expect_found chunks.cpp INIT_UNCHECKED 'crash|undefined-behaviour'
}

test_setting() {
    expect_shown chunks.cpp SMALL_PAGE_OVERRUN bounds 'only the first 40' 'setting 1' 'a = alloc 64'
}

test_marks() {
    expect_shown stack.cpp REWINDS_TOO_FAR overlap 'block a' 'a = alloc 8' mark unwind 'b = alloc 8'
}

test_queue() {
    expect_shown queue.c WRAP_IGNORES_TAIL overlap 'block a' 'arena 64' 'a = alloc 40' 'b = alloc 40'
    expect_shown queue.c RELEASES_TOO_MUCH overlap 'block b' \
        'arena 64' 'a = alloc 32' 'b = alloc 32' 'free a' 'c = alloc 33'
}

test_no_release() {
    script 'arena 64' 'a = alloc 32' 'b = alloc 33'
    expect_status 1 env FAULT=END_OFF_BY_ONE heapproof replay "$shapes/queue.c" --script steps.hps \
        --out out -- -DFOR_EVER
    expect_output 'inside the arena of 64 bytes'
    ! is_full || expect_found queue.c END_OFF_BY_ONE 'bounds|impossible-request' -DFOR_EVER
    ! is_full || expect_correct queue.c -DFOR_EVER
}

test_own_operations() {
    expect_shown sliding.c SLIDE_DROPS_BYTE resize-contents compact \
        'a = alloc 8' 'b = alloc 8' 'free a' compact
    expect_shown sliding.c SLIDE_OVERLAPS overlap compact \
        'a = alloc 8' 'b = alloc 8' 'c = alloc 8' 'free a' compact
    expect_shown sliding.c DROPS_ONE_MORE overlap 'block a' \
        'a = alloc 8' 'b = alloc 8' 'drop-from b' 'c = alloc 8'
    expect_shown sliding.c OFFSET_IGNORED alignment aligned-at 'a = aligned-at 16 4 8'
}

test_correct_queue() { expect_correct queue.c; }
test_correct_own_operations() { expect_correct sliding.c; }
test_correct_deferred_merging() {
    expect_correct regions.c -DLOWEST -DDEFERRED
    ! is_full || expect_correct regions.c -DDEFERRED
}

test_wrong_adapters() {
    adapter '.mark = release'
    expect_trouble '.mark is set, but .rewind is not'
    adapter '.traits = HP_NEWEST_FIRST | HP_OLDEST_FIRST'
    expect_trouble 'exclude each other'
    adapter '.promises = HP_BEST_FIT'
    expect_trouble 'need .walk'
    adapter '.operations = own' 'static const struct hp_own_operation own[] = {{"trim", "x"}, {0}};'
    expect_trouble 'takes up to three operands'
}

run_cases
