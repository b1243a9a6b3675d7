#!/bin/sh
# heapproof prove FILE.c...: a user's own files.
# shellcheck source=tests/prove_lib.sh
. "$(dirname "$0")/prove_lib.sh"

example() {
    tree=$scratch
    cp "$root"/examples/proved/* .
}

test_the_example_proves_from_an_installed_copy_in_any_folder() {
    expect_status 0 make -C "$root" NO_INSTALL=skip install PREFIX="$scratch/my tools"
    PATH="$scratch/my tools/bin:$PATH"
    cp -R "my tools/share/doc/heapproof/examples/proved" "it's, \$here"
    cd "it's, \$here"
    expect_status 0 heapproof prove pool.c
    expect_json heapproof-out/results.json '.proofs[0] | .allocator == "pool.c" and .trusted == []
        and (.properties | map_values(.status))
            == {safety: "proved", invariant: "proved", placement: "proved", refusal: "proved"}'
    echo 'int one(void) { return 1; }' >bare.c
    prove 1 bare.c
    expect_output "$scratch/my tools/share/doc/heapproof/docs/own-proofs.md"
    expect_results '.proofs[0] | .problems[0].rule == "no-contract" and .properties == {}'
}

test_an_off_by_one_fails_with_a_retry() {
    example
    plant pool.c 'n < pool->count; n++) {
        if (!' 'n <= pool->count; n++) {
        if (!'
    prove 1 pool.c --function pool_take --goal index_bound --timeout 1 -- -D 'NOTE=a, "b"'
    expect_output 'pool.c:22: pool_take: unproved: assert rte: index_bound'
    expect_output "retry: heapproof prove pool.c --function pool_take --goal index_bound -- -D 'NOTE"
}

test_verify_proves_and_fuzzes_in_one_report() {
    example
    expect_status 0 env HEAPPROOF_CACHE="$root/build/cache" heapproof verify pool.c adapter.c --time 1 --out out
    expect_results '.proofs[0].allocator == "pool" and (.campaigns | map(.target)) == ["pool", "pool"]'
    grep -q 'fuzzed, not proved: all the code in adapter.c' out/index.html || fail 'the adapter is not named'
    ! grep -q 'different sources' out/index.html || fail 'the proof is taken for that of other sources'
}

test_an_admit_fails() {
    example
    plant pool.c 'pool->memory = memory;' '/*@ admit wish: bytes > 0; */ pool->memory = memory;'
    prove 1 pool.c --function pool_init --goal wish
    expect_results '.proofs[0].problems | map(.rule) == ["assumption"]'
}

test_what_wp_would_let_pass_fails() {
    printf '%s\n' '#include <stdlib.h>' \
        '/*@ requires x < 0 < x; assigns \nothing; */ void never(int x) { if (x) abort(); }' \
        '/*@ ensures \result == 4; */ int rand(void); int dice(void) { return rand(); }' \
        '/*@ inductive wish(integer x) { case any: \false; } */' \
        '/*@ assigns \nothing; */ void tidy(int *x) { int y __attribute__((cleanup(tidy))); }' >own.c
    prove 1 own.c --timeout 1
    expect_results '.proofs[0].problems | map([.rule, .function]) | contains([["smoke", "never"],
        ["termination", "abort"], ["assumption", "wish"], ["assumption", "rand"],
        ["other-code", "tidy"]])'
}

test_a_pointer_may_lead_to_a_global() {
    printf '%s\n' 'int g;' '/*@ requires \valid(p); assigns g, *p; ensures kept: g == 1; */' \
        'void f(int *p) { g = 1; *p = 2; }' >own.c
    prove 1 own.c --timeout 1
    expect_results '.proofs[0].problems | map(.clause) == ["kept"]'
    sed -i 's/valid(p)/& \&\& \\separated(p, \&g)/' own.c
    prove 0 own.c
}

test_flags_choose_the_build_and_trust_is_listed() {
    mkdir 'my headers'
    printf '%s\n' '/*@ assigns \nothing; */ void hook(void);' >'my headers/hook.h'
    printf '%s\n' '#include <string.h>' '#include "hook.h"' '#ifdef TRACE' 'int traced;' '#endif' \
        '/*@ requires \valid(p); assigns *p; */ void f(char *p) { memset(p, 0, 1); hook(); }' >own.c
    prove 1 own.c -- -I 'my headers'
    expect_results '.proofs[0].problems | map([.rule, .file])
        == [["other-code", "own.c"], ["assumption", "my headers/hook.h"]]'
    echo 'hook callback It only logs.' >trusted.txt
    prove 0 own.c --trust trusted.txt -- '-Imy headers' -UTRACE -O2
    expect_results '.proofs[0].trusted | map(.function) | sort == ["hook", "libc", "memset"]'
}

test_a_client_brings_in_the_allocator_that_it_includes() {
    toy
    cp "$tree/proofs/toy_client.c" client.c
    plant alloc/toy_pool.c 'pool->used = 0;' 'pool->used = 1;'
    prove 1 client.c --goal empty --function toy_init
    expect_output 'toy_init: unproved: ensures empty'
    expect_results '.proofs[0] | .status == "failed" and .problems[0].rule == "assumption"'
}

test_wrong_usage_names_its_cause() {
    example
    for mistake in 'none.c:no such file' 'pool.h:a header' 'pool.c ring:is not named beside' \
        'pool.c -- -m32:cannot take this' 'pool.c -- -D__FRAMAC__:to define' 'ring -- -DX:your own files'; do
        # shellcheck disable=SC2086 # a list of words
        prove 2 ${mistake%%:*}
        expect_output "${mistake#*:}"
    done
}

run_cases
