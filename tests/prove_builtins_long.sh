#!/bin/sh
# A build may choose a compiler's bit scan in place of proved code that does the same, and nothing
# else. tests/builtins_test.c has the attempts that show in the text alone.
# shellcheck source=tests/prove_lib.sh
. "$(dirname "$0")/prove_lib.sh"

scan=alloc/bins_scan.h

toy_with_scans() {
    toy
    cp "$root/$scan" "$root/specs/bit_is_on.h" "$tree/alloc"
    cp "$root/proofs/why3.conf" "$root/proofs/wp.options" "$root/proofs/z3.drv" "$tree/proofs"
    add alloc/toy_pool.c '#include "bins_scan.h"'
    grep '^__builtin' "$root/proofs/trusted.txt" >>"$tree/proofs/trusted.txt"
}

# refused TEXT: the survey finds it, so one small goal is enough.
refused() {
    prove 1 --function toy_init --goal empty
    expect_output "$1"
}

test_the_portable_code_is_proved_and_the_builtins_are_listed() {
    toy_with_scans
    printf '#include "bins_scan.h"\n' >"$tree/alloc/toy_second.c"
    prove 0
    expect_results '.proofs[0] | (.trusted | map([.function, .clause, .file])
        == [["__builtin_ctz", "builtin", "alloc/bins_scan.h"], ["__builtin_clz", "builtin", "alloc/bins_scan.h"]])
        and ([.functions[] | select(.name | endswith("est_bit")) | .goals | length > 9] == [true, true])'
    grep -qF 'return 31 ^ (uint32_t)__builtin_clz(bits);' out/index.html
    plant $scan 'high = middle;' 'high = middle - 1;'
    prove 1 --function highest_bit --goal between --timeout 1
    expect_output 'highest_bit: unproved'
}

test_a_builtin_that_is_not_listed() {
    toy_with_scans
    sed -i /__builtin_clz/d "$tree/proofs/trusted.txt"
    refused '__builtin_clz would be assumed'
}

test_a_listed_builtin_is_not_trusted_anywhere_else() {
    toy_with_scans
    add alloc/toy_pool.c '/*@ assigns \nothing; */ int f(unsigned n) { return __builtin_ctz(n); }'
    refused 'depends on BINS_PORTABLE_SCAN'
}

test_the_builtins_changing_places() {
    toy_with_scans
    sed -i -e 's/return 31 ^ (uint32_t)__builtin_clz/return (uint32_t)__builtin_ctz/;t' \
        -e 's/return (uint32_t)__builtin_ctz/return 31 ^ (uint32_t)__builtin_clz/' "$tree/$scan"
    refused '__builtin_ctz may stand in only'
    expect_output '__builtin_clz may stand in only'
}

test_a_contract_that_allows_zero_or_promises_more() {
    toy_with_scans
    plant $scan '(\result + 1); */' '(\result + 1); ensures small: \result < 8; */'
    sed -i '0,/requires some: bits != 0/s//requires some: bits >= 0/' "$tree/$scan"
    refused '__builtin_ctz may stand in only'
    expect_output '__builtin_clz may stand in only'
}

test_a_contract_on_a_prototype_and_an_overloaded_predicate() {
    toy_with_scans
    plant $scan '//@ predicate is_scan_width' '//@ predicate bit_is_on(uint32_t bits, uint32_t bit) = bit == 0;
//@ predicate is_scan_width'
    add alloc/toy_pool.c '/*@ ensures small: \result < 8; */' 'static inline uint32_t highest_bit(uint32_t bits);'
    refused '__builtin_ctz may stand in only'
    expect_output '__builtin_clz may stand in only'
}

test_another_predicate_of_that_name_and_a_trusted_clause() {
    toy_with_scans
    plant alloc/bit_is_on.h '(1 << bit)) != 0' '(1 << bit)) == 0'
    add proofs/trusted.txt 'highest_bit highest for the test'
    refused '__builtin_ctz may stand in only'
    expect_output '__builtin_clz may stand in only'
}

test_frama_c_being_shown_another_function() {
    toy_with_scans
    sed -n '/^static inline uint32_t highest_bit/,/^}/p' "$tree/$scan" | sed '/^#ifdef/,/^#else/d;/^#endif/d' >copy
    plant $scan 'static inline uint32_t highest_bit' "#ifdef __FRAMAC__
$(cat copy)
#else
static inline uint32_t highest_bit"
    add $scan '#endif'
    refused '__builtin_clz may stand in only'
}

test_a_users_file_needs_a_line_of_its_own() {
    cp "$root/specs/bit_is_on.h" .
    toy
    sed 's/BINS_/MY_/' "$root/$scan" >scan.c
    prove 1 scan.c --function highest_bit --goal highest
    expect_output '__builtin_clz would be assumed'
    grep '^__builtin' "$root/proofs/trusted.txt" >trust
    prove 0 scan.c --function highest_bit --goal highest --trust trust
    prove 1 scan.c --function highest_bit --goal highest --trust trust -- -DMY_BUILTIN_SCAN
}

run_cases
