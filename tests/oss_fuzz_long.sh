#!/bin/sh
# Targets built under the OSS-Fuzz contract run with no help from the command.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/lib.sh"

set_contract() {
    export CC=clang CXX=clang++ LIB_FUZZING_ENGINE=-fsanitize=fuzzer OUT="$scratch/out"
    export CFLAGS="-O1 -gline-tables-only -fsanitize=address -fsanitize=fuzzer-no-link ${1:-}"
    export CXXFLAGS="$CFLAGS"
    mkdir out
}

test_built_in_targets() {
    set_contract
    (cd "$root" && .clusterfuzzlite/build.sh)
    for name in $(built_in_names); do
        grep -q max_len "out/$name.options"
        unzip -q "out/${name}_seed_corpus.zip" -d "$name"
        expect_status 0 "out/$name" -runs=1000 -seed=1 "$name"
        expect_output NEW
    done
}

test_own_allocator() {
    set_contract -DFAULT=READS_NEIGHBOUR
    "$root/fuzz/oss-fuzz.sh" mine "$root"/tests/fixtures/heap/*.c
    ! out/mine -max_total_time=60 -seed=1 >log 2>&1 || fail 'nothing was found'
    grep -q 'heapproof: stray-access' log || fail "$(cat log)"
    expect_status 1 heapproof replay "$root"/tests/fixtures/heap/*.c --script crash-* --shrink \
        --out again -- -DFAULT=READS_NEIGHBOUR
}

run_cases
