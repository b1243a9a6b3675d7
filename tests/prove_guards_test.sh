#!/bin/sh
# Each way to make a proof hollow fails it, and only proofs/trusted.txt can excuse one.
# shellcheck source=tests/prove_lib.sh
. "$(dirname "$0")/prove_lib.sh"

# rejects RULE [OPTION...]
rejects() {
    rule=$1
    shift
    prove 1 "$@"
    expect_results "any(.proofs[0].problems[]; .rule == \"$rule\")"
}

# excused SUBJECT WHAT [OPTION...]
excused() {
    subject=$1 what=$2
    shift 2
    add proofs/trusted.txt "$subject $what for the test"
    prove 0 "$@"
    expect_results "any(.proofs[0].trusted[]; .function == \"$subject\" and .clause == \"$what\")"
}

code() {
    toy
    add alloc/toy_pool.c "$@"
}

test_a_function_without_a_contract() {
    code 'void f(void) {}'
    rejects no-contract --function f
}

test_a_variable_that_is_read_before_it_is_set() {
    code '//@ assigns \nothing;' 'int f(void) { int unset; return unset == 7; }'
    rejects warning --function f
    expect_output 'uninitialized'
}

test_a_function_that_frama_c_never_sees() {
    code 'static inline void unused(void) {}' '#ifndef __FRAMAC__' 'void hidden(void) {}' '#endif'
    prove 1
    expect_results '.proofs[0].problems | map([.rule, .function])
        == [["other-code", ""], ["no-contract", "hidden"], ["no-contract", "unused"]]'
}

test_code_that_differs_under_frama_c() {
    toy
    plant alloc/toy_pool.c 'pool->used = 0;' 'pool->used = 0;
#ifndef __FRAMAC__
    pool->used = 9;
#endif'
    rejects other-code --function toy_init
}

test_code_that_depends_on_the_build() {
    code '#ifdef __OPTIMIZE_SIZE__' '#define toy_init other_init' '#endif' \
        '#include <stdint.h>' '#if !defined __FRAMAC__ && SIZE_MAX == UINT32_MAX' 'int narrow;' '#endif'
    prove 1 --function toy_init --goal empty --machine x86_32
    expect_output 'toy_pool.c:27: this code depends on __OPTIMIZE_SIZE__'
    expect_output 'other code when __FRAMAC__ is defined'
}

test_an_option_of_the_file_adds_its_goals() {
    code '/*@ assigns \nothing; */ signed char f(int x) { return (signed char)x; }'
    prove 0 --function f
    add proofs/wp.options -warn-signed-downcast
    rejects unproved --function f
}

test_an_admitted_fact_even_if_listed() {
    code '/*@ assigns \nothing; */ void f(int x) { /*@ admit wish: x > 0; */ }'
    add proofs/trusted.txt 'f wish for the test'
    rejects assumption --function f
}

test_an_admitted_postcondition() {
    code '/*@ assigns \nothing; admit ensures wish: \false; */ void f(void) {}'
    prove 1 --function f
    expect_output wish
}

test_an_axiom_even_if_listed() {
    code '/*@ axiomatic Wishes { axiom wish: 1 + 1 == 2; } */'
    add proofs/trusted.txt 'wish axiom for the test' 'Wishes axiomatic for the test'
    rejects assumption
    expect_output "'axiom wish' is assumed"
}

test_a_recursive_definition() {
    code '/*@ logic integer more(integer x) = more(x) + 1; */'
    rejects assumption
    excused more recursive
}

test_a_false_lemma() {
    code '/*@ lemma wish: \forall integer x; x > 0; */'
    rejects unproved --function @lemmas
}

test_a_function_without_a_body() {
    code '/*@ assigns \nothing; */ void hook(void);'
    rejects assumption
    excused hook callback
}

test_a_ghost_function_without_a_body_even_if_listed() {
    code '/*@ ghost /@ assigns \nothing; ensures \false; @/ void wish(void); */'
    add proofs/trusted.txt 'wish callback for the test'
    rejects assumption
}

test_a_loop_without_a_variant() {
    code '/*@ assigns \nothing; */ void f(void) { /*@ loop assigns \nothing; */ for (;;) {} }'
    rejects termination --function f
    expect_output 'unproved: terminates'
}

test_a_function_that_need_not_end() {
    code '/*@ terminates \false; assigns \nothing; */ void f(void) { f(); }'
    rejects termination --function f
}

test_endless_recursion() {
    code '/*@ assigns \nothing; ensures \false; */ void f(void) { f(); }'
    rejects unproved --function f
}

test_a_clause_that_wp_skips() {
    code '/*@ assigns \nothing; */ void f(int x) { /*@ assigns x; ensures x == 1; */ x = 2; }'
    rejects untried --function f
}

test_an_unstated_separation() {
    code 'int g; /*@ requires \valid(p); assigns *p, g; ensures *p == 1; */' \
        'void f(int *p) { *p = 1; g = 2; }'
    rejects warning --function f
    expect_output 'Memory model hypotheses'
}

test_a_cast_outside_the_pointer_layer() {
    code '/*@ assigns \nothing; ensures same: (void *)\result == p; */ int *f(void *p) { return p; }'
    rejects warning --function f
    excused f same --function f
}

test_a_cast_beside_a_trusted_callback() {
    code '/*@ assigns \nothing; */ void hook(void);' \
        '/*@ assigns \nothing; ensures (void *)\result == p; */ int *f(void *p) { hook(); return p; }'
    add proofs/trusted.txt 'hook callback for the test'
    rejects warning --function f
}

test_a_contradictory_precondition() {
    code '/*@ requires x < 0 < x; assigns \nothing; ensures \false; */ void f(int x) {}'
    rejects smoke --function f --smoke
}

test_stale_lines() {
    toy
    add proofs/trusted.txt 'toy_init gone for the test'
    add proofs/toy.properties 'contents gone' 'placement valid' 'beauty sound'
    prove 1
    expect_results '.proofs[0].problems | map([.rule, .line]) ==
        [["stale-trust", 2], ["stale-property", 3], ["stale-property", 4], ["stale-property", 5]]'
}

test_trust_without_a_reason() {
    toy
    add proofs/trusted.txt 'toy_init empty'
    prove 2
    expect_output 'proofs/trusted.txt:2:'
}

test_an_option_that_drops_goals() {
    toy
    for option in -rte-no-mem -wp-simplify-forall -wp-simplify-type -wp-model=Typed+cast \
        -warn-invalid-pointer=x -wp-timeout=1,-wp-prop=a; do
        cp "$root/tests/fixtures/prove/proofs/wp.options" "$tree/proofs"
        add proofs/wp.options "$option"
        prove 2
        expect_output "proofs/wp.options:5: $option is not known"
    done
}

run_cases
