#!/bin/sh
# heapproof prove: results, filters, the cache, and tools that are missing or broken.
# shellcheck source=tests/prove_lib.sh
. "$(dirname "$0")/prove_lib.sh"

expect_proved_afresh() {
    expect_results "[.proofs[].functions[] | select(.cached | not).name] | sort == $1"
}

test_a_sound_allocator_passes_whatever_the_home_holds() {
    toy
    mkdir home
    echo broken >home/.why3.conf
    export HOME="$scratch/home" WHY3CONFIG=/nowhere CPP=false FRAMAC_SHARE=/nowhere
    echo 'fuzzed that it is polite' >>"$tree/proofs/toy.properties"
    prove 0
    expect_results '.verdict == "passed" and (.proofs | length) == 1'
    grep -q 'toy: left to the fuzzer, not proved: that it is polite' out/index.html || fail "the claim is not shown"
    expect_results '.proofs[0].properties | map_values(.status)
        == {safety: "proved", invariant: "proved", policy: "proved"}'
    expect_results '.proofs[0].functions | map(.kind) == ["code", "code", "code", "client"]
        and all(.goals | length > 0)'
    [ "$(ls -A home)" = .why3.conf ] || fail "wrote to the home folder"
}

test_a_change_reruns_only_what_depends_on_it() {
    toy
    prove 0
    plant alloc/toy_pool.c '#include' '/* a comment, and every line moves */
#include'
    prove 0
    expect_proved_afresh '[]'
    plant alloc/toy_pool.c 'result++' 'result = 1 + result'
    prove 0
    expect_proved_afresh '["clamp"]'
    plant alloc/toy_pool.c '\result <= limit' 'limit >= \result'
    prove 0
    expect_proved_afresh '["clamp", "toy_take"]'
    prove 0 --no-cache --function toy_init
    expect_proved_afresh '["toy_init"]'
}

test_the_cache_hides_no_change_of_a_predicate_or_type() {
    toy
    prove 0
    plant specs/toy.h '<= SLOTS' '== SLOTS'
    prove 1 --function toy_init
    plant specs/toy.h '== SLOTS' '<= SLOTS'
    plant alloc/toy_pool.h 'unsigned used' 'int used'
    prove 1 --function toy_take
}

test_a_damaged_cache_is_not_believed() {
    toy
    HEAPPROOF_CACHE=$scratch/cache
    prove 0 --function toy_init
    truncate -s 50 cache/proofs/*.json
    prove 0 --function toy_init
    expect_proved_afresh '["toy_init"]'
}

test_allocators_share_the_proof_of_an_identical_function() {
    toy
    prove 0
    add allocators.list 'twin  The same again'
    cp "$tree/alloc/toy_pool.c" "$tree/alloc/twin_pool.c"
    cp "$tree/proofs/toy.properties" "$tree/proofs/twin.properties"
    sed s/toy_client/twin_client/ "$tree/proofs/toy_client.c" >"$tree/proofs/twin_client.c"
    prove 0 twin
    expect_proved_afresh '["twin_client"]'
}

test_an_unproved_goal_is_named_with_a_retry_that_works() {
    toy
    prove 0
    plant alloc/toy_pool.c 'return first;' 'return pool->used;'
    prove 1
    expect_output 'alloc/toy_pool.h:24: toy_take: unproved: ensures next:'
    expect_output 'retry: heapproof prove toy --function toy_take --goal next'
    expect_results '.verdict == "failed" and (.proofs[0].properties | map_values(.status)
        == {safety: "open", invariant: "open", policy: "failed"})'
    prove 1 toy --function toy_take --goal next
    expect_output '0 of 1 goals'
}

test_a_filtered_run_is_partial_and_proves_no_property() {
    toy
    prove 0 --function toy_init --goal empty
    expect_results '.proofs[0] | .partial and all(.properties[]; .status == "open")'
}

test_a_filter_or_name_that_matches_nothing_is_not_a_pass() {
    toy
    prove 2 --function toy_init --function nothing
    prove 2 --function toy_init --goal nothing
    prove 2 --machine pdp11
    prove 2 nothing
    expect_output "unknown allocator 'nothing'"
    expect_results '.verdict == "incomplete"'
}

test_full_adds_the_narrow_machine_and_smoke_tests() {
    toy
    add alloc/toy_pool.c '/*@ requires n > 0; assigns \nothing; */' \
        'size_t widen(unsigned n) { return (size_t)n + 1; }'
    prove 1 --full --function widen
    expect_results '.proofs | map([.machine, .status]) == [["x86_64", "passed"], ["x86_32", "failed"]]'
    expect_results '.proofs[0].functions[0] | .smoke.passed > 0 and all(.goals[]; .name | test("smoke") | not)'
    expect_output '--goal unsigned_overflow --machine=x86_32'
}

# shellcheck disable=SC2016 # the script is the stand-ins'
test_a_missing_prover_gives_2_and_leaves_no_old_verdict() {
    toy
    prove 0
    for tool in frama-c why3 gcc; do fake $tool 'exec "$real" "$@"'; done
    expect_status 2 env PATH="$scratch/bin" "$root/build/heapproof" prove --out out
    expect_output 'missing tool: z3'
    expect_results '.verdict == "incomplete"'
}

# shellcheck disable=SC2016 # the scripts are the stand-ins'
test_a_broken_prover_or_unreadable_output_gives_2() {
    toy
    fake z3 '[ "$1" = --version ] || exit 9'
    prove 2 --no-cache --function toy_take
    expect_output 'could not run a prover'
    rm bin/z3
    fake frama-c '"$real" "$@" | grep -v Goal.typed_toy_init_ensures_empty'
    prove 2 --no-cache --function toy_init
    expect_output 'cannot be parsed'
}

test_sources_that_do_not_compile_give_2() {
    toy
    plant specs/toy.h '<= SLOTS' '<= NO_SUCH_THING'
    prove 2
    expect_output NO_SUCH_THING
}

test_an_interrupted_run_is_incomplete_and_locks_its_folder_until_then() {
    toy
    fake z3 "[ \$1 = --version ] || { touch '$scratch/started'; sleep 60; }"
    heapproof prove --out out --no-cache --jobs 1 &
    wait_until test -e started
    expect_results '.verdict == "incomplete"'
    prove 2
    expect_output 'another run is using'
    kill $!
    expect_status 2 wait $!
    expect_results '.runs[0].errors == ["interrupted"] and .proofs[0].status == "incomplete"'
}

run_cases
