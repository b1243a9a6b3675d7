#!/bin/sh
# A heap that puts off merging keeps HP_EXACT_STATISTICS, and each bound on a statistic can fail.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/lib.sh"

heap=$root/tests/fixtures/traits/deferred.c

# expect_wrong NAME WHY: it is found for this reason, and its C program tells it from the right heap.
expect_wrong() {
    expect_status 1 heapproof fuzz "$heap" --seed 1 --out out -- -DWRONG="$1"
    expect_output "$2"
    cc -I"$root/fuzz/include" -c out/findings/*.c -o finding.o
    cc -I"$root/fuzz/include" -o right finding.o "$heap"
    cc -I"$root/fuzz/include" -o wrong finding.o "$heap" -DWRONG="$1"
    expect_status 0 ./right
    expect_status 1 ./wrong
    expect_output 'FAILED statistics'
}

test_deferred_merging_is_no_finding() {
    expect_status 0 heapproof fuzz "$heap" --time 2 --seed 1 --out out
}

test_largest_too_high() { expect_wrong LARGEST_IS_ALL 'no gap between the live blocks is wider'; }
test_largest_too_low() { expect_wrong LARGEST_IS_LAST 'the next request got that much'; }
test_peak_too_low() { expect_wrong PEAK_STAYS_0 'it covers the live blocks'; }
test_peak_too_high() { expect_wrong PEAK_STARTS_FULL 'peak_used of 0: nothing is taken yet'; }
test_least_too_low() { expect_wrong LEAST_STARTS_AT_0 'nothing is taken yet'; }
test_free_total_drifts() { expect_wrong FREE_DRIFTS 'the emptied heap serves what the fresh one does'; }

run_cases
