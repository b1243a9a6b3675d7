#!/bin/sh
# A replay on a large heap spaces out its checks, and still names the exact step.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/lib.sh"

# replay STATUS FAULT [OPTION]: 3,000 blocks, then a release and a request in turn. b0 stays. The
# request with the fault is step 11,002, and its block is released straight away, and then b1031.
replay() {
    awk 'BEGIN { print "arena 65536"; for (i = 0; i < 3000; i++) print "b" i " = alloc 16"
        for (i = 1; i <= 5000; i++) {
            name = "b" (1 + (i == 4002 ? 4001 : i) * 7 % 2999)
            print "free " name; print name " = alloc 16" } }' >long.hps
    expect_status "$1" heapproof replay "$root/tests/fixtures/large_heap.c" --script long.hps --out out \
        ${3:+"$3"} -- "-DFAULT=$2"
}

test_a_pass_says_that_checks_were_spaced_out_unless_told_not_to() {
    replay 0 NONE
    expect_output '--every-step does that'
    expect_json out/results.json '.campaigns[0] | .steps == 13000 and .hurried > 11000'
    grep -q 'not checked after every step' out/index.html || fail 'the report does not say so'
    replay 0 NONE --every-step
    expect_json out/results.json '.campaigns[0] | has("hurried") | not'
}

test_a_finding_has_its_own_rule_and_step() {
    for pair in SERVES_TWICE:overlap SCRIBBLES:contents MISCOUNTS:statistics BREAKS:walker; do
        replay 1 "${pair%:*}"
        expect_output "[${pair#*:}] at step 11002"
    done
}

run_cases
