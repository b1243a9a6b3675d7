#!/bin/sh
# The proof and `heapproof verify` on real code.
# shellcheck source=tests/prove_lib.sh
. "$(dirname "$0")/prove_lib.sh"

test_a_fault_in_the_pascal_heap_fails_its_proof() {
    copy_tree "$root"
    prove 0 pascal --function close_gap --goal merged
    plant alloc/pascal_heap.c 'return start - below;' 'return start;'
    prove 1 pascal --function close_gap --goal merged --timeout 2
    expect_output 'close_gap: unproved:'
}

test_a_proof_alone_does_not_verify() {
    toy # which has nothing to fuzz
    expect_status 2 heapproof verify --time 1 --out out
    expect_results '.verdict == "incomplete" and .proofs[0].status == "passed"'
}

run_cases
