#!/bin/sh
# The fuzzer on the handle heap: it passes, and finds each fault that is planted in a copy.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=tests/planted.sh
. "$root/tests/planted.sh"

test_handle_heap_passes() {
    expect_status 0 heapproof fuzz handle --engine both --time 1 --out out
    expect_json out/results.json '[.campaigns[] | select(.status == "passed" and .served > 0 and
        .totals.walker == .totals.model and .totals.model.used > 0)] | length == 2'
}

test_every_planted_fault_is_found() {
    for name in $(planted_faults handle); do
        expect_caught "$name" libfuzzer
    done
}

run_cases
