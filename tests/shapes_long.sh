#!/bin/sh
# Faults that real stacks, arenas, pools and growing heaps have shipped are found from nothing.
# FULL=1 adds AFL++, and runs each finding's program.
# shellcheck source=tests/shapes_lib.sh
. "$(dirname "$0")/shapes_lib.sh"

test_rewind_to_an_empty_mark() { expect_found chunks.cpp EMPTY_MARK_CRASHES 'crash|undefined-behaviour'; }
test_reset_keeps_freed_chunks() { expect_found chunks.cpp RESET_KEEPS_FREED memory-error; }
test_chunk_too_small() { expect_found chunks.cpp CHUNK_TOO_SMALL bounds; }
test_header_never_written() { expect_found stack.cpp HEADER_UNWRITTEN 'overlap|bounds|stray-access'; }
test_added_memory_overwrites() { expect_found regions.c EXTEND_OVERWRITES 'stray-access|contents'; }
test_added_memory_uncounted() { expect_found regions.c ADDED_UNCOUNTED 'statistics|listed-totals'; }
test_shrinking_forgets_a_block() { expect_found regions.c SHRINK_FORGETS 'bounds|stray-access'; }
test_pin_ignored() { expect_found regions.c PIN_IGNORED region; }
test_best_fit_lost() { expect_found regions.c TAKES_FIRST fit; }
test_resize_of_null_refused() { expect_found regions.c NULL_REFUSED null-resize; }
test_pool_one_short() { expect_found range.c ONE_SLOT_SHORT capacity; }

test_backing_failure_unchecked() {
    expect_found chunks.cpp NULL_UNCHECKED 'crash|undefined-behaviour'
    expect_program_tells_apart
}

test_shift_overflows_on_a_huge_range() {
    expect_found range.c SHIFT_OVERFLOWS overlap
    expect_program_tells_apart
}

test_correct_chunks() { expect_correct chunks.cpp; }
test_correct_stack() { expect_correct stack.cpp; }
test_correct_regions() { expect_correct regions.c; }
test_correct_range() { expect_correct range.c; }

run_cases
