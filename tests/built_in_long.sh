#!/bin/sh
# Each fault planted in a copy of a built-in allocator is found, and AFL++ agrees with libFuzzer.
# shellcheck source=tests/planted_lib.sh
. "$(dirname "$0")/planted_lib.sh"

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
    build_finding "$tree" pascal "$scratch"/out/findings/*.c
    expect_status 1 ./program
    unset HEAPPROOF_ROOT
    expect_status 0 heapproof replay pascal --script out/findings/*.hps --out again
}

run_cases
