#!/bin/sh
# The mutation tool: which faults it makes, and how it judges them. A stand-in for heapproof
# answers as each case tells it to, and keeps a copy of each mutant that it is shown.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/lib.sh"

# arrange PROOF FUZZER: the statuses that a mutant gets.
arrange() {
    copy_tree "$root/tests/fixtures/prove"
    mkdir bin
    touch "$tree/proofs/equivalent-mutants.txt"
    cat >"$tree/alloc/toy_pool.c" <<'END'
#define TWO (1 + 1)
int table[2] = {3 + 4};
/*@ requires a < 9; */
int f(int a, char *p)
{
    if (a < TWO) // a > 0
        p[a] = *"x+y";
    return (int)*p;
}
END
    cat >bin/heapproof <<END
#!/bin/sh
status=0
if ! cmp -s alloc/toy_pool.c '$tree/alloc/toy_pool.c'; then
    [ "\$1" = prove ] && status=$1 || status=$2
    diff '$tree/alloc/toy_pool.c' alloc/toy_pool.c | sed -n 's/^> *//p' >>'$scratch/seen'
fi
mkdir out
[ \$status = 0 ] && verdict=passed || verdict=failed
cp '$root/tests/fixtures/results/'\$verdict.json out/results.json
exit \$status
END
    chmod +x bin/heapproof
    PATH=$scratch/bin:$PATH
}

test_only_code_in_function_bodies_is_changed() {
    arrange 1 0
    expect_status 0 mutants
    expect_output '2 mutants: 0 caught by both, 2 by the proof alone'
    printf '%s\n' ';' 'if (a <= TWO) // a > 0' >expected
    LC_ALL=C sort -u seen | diff expected -
}

test_lines_are_added_and_moved() {
    arrange 1 0
    printf '%s\n' 'struct s { int n; }; void g(struct s *s);' 'void f(struct s *s) {' \
        'g(s); s->n = g != 0; }' >"$tree/alloc/toy_pool.c"
    expect_status 0 mutants
    for mutant in 'g(s); g(s); s->n = g != 0; }' 'g(s); s->n = g != 0; g(s); }' \
        'g(s); s->n = g != 0; s->n = 0; }' 's->n = g != 0; g(s); }'; do
        grep -qxF "$mutant" seen || fail "no mutant: $mutant"
    done
}

test_a_survivor_fails_until_it_is_shown_equivalent() {
    arrange 0 0
    expect_status 1 mutants --sample 1
    id=$(awk '$1 == "SURVIVED" { print $4 }' .output)
    echo "$id it makes no difference" >"$tree/proofs/equivalent-mutants.txt"
    expect_status 0 mutants --only "$id"
    expect_output '1 equivalent'
    sed -i 's/|| status=0/|| status=1/' bin/heapproof
    expect_status 1 mutants --only "$id"
    expect_output 'NOT EQUIVALENT'
}

test_with_all_the_proof_gets_only_what_the_fuzzer_misses() {
    arrange 2 1
    expect_status 0 mutants --all --sample 1
    expect_output '2 mutants: 2 caught by the fuzzer, 0 more by the proof'
    sed -i 's/status=2 || status=1/status=1 || status=0/' bin/heapproof
    expect_status 0 mutants --all --only '^f-'
    expect_output '2 mutants: 0 caught by the fuzzer, 2 more by the proof'
    sed -i 's/status=1 ||/status=0 ||/' bin/heapproof
    expect_status 1 mutants --all
    expect_output '2 unexplained'
}

test_a_pattern_must_be_sound_and_match() {
    arrange 1 1
    expect_status 2 mutants --only '^g-'
    expect_output '0 mutants'
    expect_status 2 mutants --only '(f'
    expect_output 'regular expression'
}

test_a_line_that_names_no_mutant_fails() {
    arrange 1 1
    echo 'f-000000 it made no difference' >"$tree/proofs/equivalent-mutants.txt"
    expect_status 1 mutants --sample 1
    expect_output 'equivalent-mutants.txt:1: there is no mutant f-000000'
}

test_a_broken_tool_catches_nothing() {
    arrange 2 1
    expect_status 2 mutants
    expect_output 'could not be tried'
    sed -i 's/|| status=1/|| status=2/' bin/heapproof
    expect_status 2 mutants --all
    expect_output '0 more by the proof, 0 equivalent, 2 unexplained'
}

test_one_untried_mutant_keeps_the_run_from_passing() {
    arrange 1 1
    sed -i '/^mkdir out$/i grep -qF "a <= TWO" alloc/toy_pool.c && exit 2' bin/heapproof
    expect_status 2 mutants --all
    expect_output '1 caught by the fuzzer, 0 more by the proof, 0 equivalent, 1 unexplained'
}

run_cases
