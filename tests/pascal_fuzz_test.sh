#!/bin/sh
# The fuzzer on the Pascal heap: a fault planted in a copy breaks each rule of the exact model.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=tests/planted.sh
. "$root/tests/planted.sh"

test_both_engines_pass() {
    expect_status 0 heapproof fuzz pascal --engine both --time 2 --out out
    expect_json out/results.json '[.campaigns[] | select(.status == "passed" and .served > 0 and
        .totals.walker == .totals.model and .totals.model.used > 0) | .engine] == ["libfuzzer", "afl"]'
}

test_finding_replays_as_script_and_program() {
    expect_caught pascal-no-merge-below afl
    expect_status 1 heapproof replay pascal --script out/findings/*.hps --out again
    expect_output 'expected:'
    (cd "$tree" && cc -D_GNU_SOURCE -fno-builtin -I. -Ifuzz/include -Ialloc -o "$scratch/program" \
        "$scratch"/out/findings/*.c fuzz/harness/*.c fuzz/script/*.c alloc/pascal_*.c \
        models/pascal_*.c fuzz/targets/pascal_*.c models/shared/*.c fuzz/targets/shared/*.c)
    expect_status 1 ./program
    unset HEAPPROOF_ROOT
    expect_status 0 heapproof replay pascal --script out/findings/*.hps --out again
}

test_every_planted_fault_is_found() {
    for name in $(planted_faults pascal); do
        expect_caught "$name" libfuzzer
    done
}

run_cases
