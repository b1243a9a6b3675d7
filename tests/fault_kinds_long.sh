#!/bin/sh
# The twelve kinds of fault that public allocators have shipped: each is found from an empty corpus
# and shrunk, and its script and C program tell the faulty heap from the correct one.
# shellcheck source=tests/sample_lib.sh
. "$(dirname "$0")/sample_lib.sh"

test_header_wraps() { expect_told_apart HEADER_WRAPS; }
test_class_past_table() { expect_told_apart CLASS_PAST_TABLE; }
test_product_wraps() { expect_told_apart PRODUCT_WRAPS; }
test_failed_resize_frees() { expect_told_apart FAILED_RESIZE_FREES; }
test_aligned_too_small() { expect_told_apart ALIGNED_TOO_SMALL; }
test_init_overruns() { expect_told_apart INIT_OVERRUNS; }
test_merge_missed_when_full() { expect_told_apart MERGE_MISSED_WHEN_FULL; }
test_freed_size_refused() { expect_told_apart FREED_SIZE_REFUSED; }
test_low_water_drifts() { expect_told_apart LOW_WATER_DRIFTS; }
test_statistics_crash_when_full() { expect_told_apart STATISTICS_CRASH_WHEN_FULL; }
test_asserts_on_exhaustion() { expect_told_apart ASSERTS_ON_EXHAUSTION; }
test_double_free_unseen() { expect_told_apart DOUBLE_FREE_UNSEEN; }

run_cases
