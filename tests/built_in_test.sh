#!/bin/sh
# Each built-in allocator passes against its exact model, and each fault planted in a copy is found.
# shellcheck source=tests/planted_lib.sh
. "$(dirname "$0")/planted_lib.sh"

test_each_passes_and_its_walker_agrees_with_its_model() {
    for name in $(built_in_names); do
        expect_status 0 heapproof fuzz "$name" --time 1 --out "$name"
        expect_json "$name/results.json" '.campaigns[0] | .served > 0 and .refused > 0 and
            .totals.walker == .totals.model and .totals.model.used > 0'
    done
}

test_afl_agrees_too() {
    for name in pascal handle; do
        expect_status 0 heapproof fuzz "$name" --engine both --time 1 --out "$name"
        expect_json "$name/results.json" '[.campaigns[] | select(.status == "passed" and .served > 0 and
            .totals.walker == .totals.model and .totals.model.used > 0) | .engine] == ["libfuzzer", "afl"]'
    done
}

test_every_planted_fault_is_found() {
    for allocator in $(built_in_names); do
        [ -n "$(planted_faults "$allocator")" ] || fail "$allocator has no planted fault"
        for name in $(planted_faults "$allocator"); do
            expect_caught "$name" libfuzzer
        done
    done
}

test_finding_replays_as_script_and_program() {
    expect_caught pascal-no-merge-below afl
    expect_json out/results.json '.findings[0].entry.file == "alloc/pascal_heap.c"'
    expect_status 1 heapproof replay pascal --script out/findings/*.hps --out again
    expect_output 'expected:'
    build_finding "$tree" "$scratch"/out/findings/*.c
    expect_status 1 ./program
    unset HEAPPROOF_ROOT
    expect_status 0 heapproof replay pascal --script out/findings/*.hps --out again
}

run_cases
