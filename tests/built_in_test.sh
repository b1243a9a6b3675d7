#!/bin/sh
# Each built-in allocator passes against its exact model.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/lib.sh"

test_each_passes_and_its_walker_agrees_with_its_model() {
    for name in $(built_in_names); do
        expect_status 0 heapproof fuzz "$name" --time 1 --out "$name"
        expect_json "$name/results.json" '.campaigns[0] | .served > 0 and .refused > 0 and
            .totals.walker == .totals.model and .totals.model.used > 0'
    done
}

run_cases
