#!/bin/sh
# The fuzzer on the temporary pool: it passes as it ships, and each planted fault is found.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=tests/planted.sh
. "$root/tests/planted.sh"

test_pool_passes_and_refuses_only_when_all_are_reachable() {
    expect_status 0 heapproof fuzz temp --time 1 --out out
    expect_json out/results.json '.campaigns[0] | .served > 0 and .refused > 0 and
        .totals.walker == .totals.model and .totals.model.used > 0'
}

test_every_planted_fault_is_found() {
    for name in $(planted_faults temp); do
        expect_caught "$name" libfuzzer
    done
}

run_cases
