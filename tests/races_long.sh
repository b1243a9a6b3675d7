#!/bin/sh
# Planted races are found from nothing, and heaps that have none pass. FULL=1 adds AFL++, runs each
# finding's program, replays it a hundred times, and tries it without schedules.
# shellcheck source=tests/races_lib.sh
. "$(dirname "$0")/races_lib.sh"

# A race breaks whichever rule the next steps run into.
any='.*'

test_stale_choice() { expect_race locked.c STALE_CHOICE "$any"; }
test_neighbour_freed_between_sections() { expect_race locked.c STALE_NEIGHBOUR "$any"; }
test_merge_after_the_lock() { expect_race locked.c MERGES_UNLOCKED "$any"; }
test_lost_update() { expect_race locked.c LOST_UPDATE 'statistics|listed-totals'; }
test_copy_after_release() { expect_race locked.c COPIES_AFTER_RELEASE "$any"; }
test_growth_on_a_stale_look() { expect_race locked.c GROWS_ON_STALE_LOOK "$any"; }
test_result_in_a_shared_variable() { expect_race locked.c SHARED_RESULT "$any"; }
test_spin_lock_that_is_not_atomic() { LOCK=3 expect_race locked.c TEST_THEN_SET "$any"; }
test_double_free_checked_too_early() { expect_race locked.c CHECKS_BEFORE_LOCK "$any"; }
test_walker_without_the_lock() { expect_race locked.c WALKS_UNLOCKED "$any"; }
test_last_block_taken() { expect_race pool.c LAST_BLOCK_TAKEN crash; }
test_aba() { expect_race pool.c NO_TAG "$any"; }
test_stale_link() { expect_race pool.c STALE_LINK "$any"; }
test_cache_that_is_shared() { expect_race pool.c SHARED_SPARE "$any"; }

test_cxx_library() {
    expect_correct guarded.cpp -latomic
    expect_race guarded.cpp UNGUARDED overlap -latomic
    expect_program_tells_apart
}

test_other_shapes_behind_a_lock() {
    for fixture in regions.c queue.c range.c sliding.c chunks.cpp; do
        printf '#define hp_adapter inner\n#include "%s"\n' "$shapes/../shapes/$fixture" >"inner.${fixture#*.}"
        expect_status 0 heapproof fuzz "inner.${fixture#*.}" "$shapes/wrapper.cpp" --time 1 --out out
    done
}

test_32_bits() {
    expect_status 1 env FAULT=NO_TAG heapproof fuzz "$shapes/pool.c" --bits 32 --seed 1 --time 120 --out out
    expect_json out/results.json '.findings[0] | any(.needs[]; . == "schedules")'
}

test_ring_checks_before_its_lock() {
    plant alloc/ring_heap.c '    if (status == TAG_OK)
        release(heap, block);' '    enter(heap);
    if (status == TAG_OK)
        release(heap, block);'
    sed -i '/^enum tag_status ring_free/,/enter/{/enter/d}' "$tree/alloc/ring_heap.c"
    expect_status 1 heapproof fuzz ring --fresh --seed 1 --time 120 --out out
    expect_output 'interrupted before alloc/'
    sh "$tree/fuzz/embed.sh" ring out/findings/*.c program
    ! ./program 2>program.log || fail "the program passes"
    sh "$root/fuzz/embed.sh" ring out/findings/*.c program
    expect_status 0 ./program
}

test_ring_calls_its_handler_with_the_lock() {
    copy_tree "$root"
    sed -i '/^size_t ring_usable_size/,/^}/{/leave(/d;s/^    return bytes;/    leave(heap);\n&/}' \
        "$tree/alloc/ring_heap.c"
    expect_status 1 heapproof fuzz ring --fresh --seed 1 --time 120 --out out
    expect_json out/results.json '.findings[0].rule == "locked-handler"'
}

run_cases
