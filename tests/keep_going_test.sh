#!/bin/sh
# One run gives the whole answer: each cause once, the ordinary ones first, and nothing hidden.
# shellcheck source=tests/adapter_lib.sh
. "$(dirname "$0")/adapter_lib.sh"

members='[.findings[] | ., .symptoms[]?]'

test_three_causes_one_behind_another() {
    cp "$cases/layers.c" .
    expect_status 1 heapproof fuzz layers.c --keep-going --time 8 --seed 1 --out out
    expect_output 'silence:  -- -fno-sanitize=null,object-size'
    expect_json out/results.json '[.findings[] | [.rule, .needs[0]]] ==
        [["reuse", null], ["undefined-behaviour", null], ["impossible-request", "huge-sizes"]]'
    expect_json out/results.json "$members"' | all(.seconds >= 0 and (.time | test("^20..-")))'
    for file in $(jq -r "$members"' | .[] | .script, .program' out/results.json); do
        [ -s "out/$file" ] || fail "$file was not kept"
    done
    # Each printed command shows its own finding, and leaves the campaign's report alone.
    cp out/results.json campaign.json
    for rule in reuse impossible-request; do
        jq -r ".findings[] | select(.rule == \"$rule\") | .replay | @sh" campaign.json >again.sh
        expect_status 1 sh again.sh
        expect_json out/replay/results.json "[.findings[].rule] == [\"$rule\"]"
        build_as_told "out/$(jq -r ".findings[] | select(.rule == \"$rule\").program" campaign.json)"
        expect_status 1 ./a.out
        expect_output "FAILED $rule"
    done
    cmp campaign.json out/results.json
    expect_status 0 heapproof fuzz layers.c --known out/findings --off huge-sizes --time 1 --out known
    expect_status 1 heapproof report out out --out merged
    expect_json merged/results.json '.findings | length == 3'
    expect_status 0 heapproof report out --baseline merged --out compared
    # A symptom that the baseline lacks is not excused by the finding that it stands under.
    jq 'del(.findings[].symptoms)' campaign.json >merged/results.json
    expect_status 1 heapproof report out --baseline merged --out compared
}

test_plain_fuzz_stops_and_says_how_to_go_on() {
    expect_status 1 heapproof fuzz "$cases/layers.c" --out out
    expect_output '--keep-going'
    expect_json out/results.json '[.findings[].rule] == ["undefined-behaviour"]'
}

# clang has this check for C from version 17.
test_a_call_through_the_wrong_type_hides_nothing() {
    [ "$(clang -dumpversion | cut -d . -f 1)" -ge 17 ] || return 0
    adapter '.allocate = mistyped' '
        static volatile int big = 1 << 30;
        static void *typed(char *heap, size_t bytes) { big *= 4; return bump(heap, bytes); }
        static void *(*volatile call)(void *, size_t) = (void *(*)(void *, size_t))typed;
        static void *mistyped(void *heap, size_t bytes) { return call(heap, bytes); }'
    script 'a = alloc 1'
    replays 1
    expect_output -fno-sanitize=function
    expect_output -fno-sanitize=signed-integer-overflow
}

test_each_site_once_with_the_flag_that_silences_it() {
    adapter '.allocate = sloppy' '
        static volatile int big = 1 << 30, bits = 40;
        static char *volatile nothing;
        static void *sloppy(void *heap, size_t bytes) {
            volatile long sink = big + big;
            sink = 1 << bits;
            sink = (long)(nothing + bytes);
            return bump(heap, bytes); }'
    script 'a = alloc 1' 'b = alloc 2'
    replays 1
    expect_json out/results.json "$members"' | map(.location.line) == [14, 15, 16]'
    # shellcheck disable=SC2046 # a word for each finding
    replays 0 -- $(sed -n 's/^  silence:  -- //p' .output)
}

test_many_symptoms_of_one_wrap_on_afl() {
    adapter '.allocate = wraps, .allocate_zeroed = zeroed, .allocate_aligned = aligned' '
        static void *wraps(void *heap, size_t bytes) { return bump(heap, bytes + 16); }
        static void *zeroed(void *heap, size_t count, size_t size) {
            void *block = __builtin_mul_overflow(count, size, &size) ? NULL : wraps(heap, size);
            return block ? memset(block, 0, size) : NULL; }
        static void *aligned(void *heap, size_t alignment, size_t bytes) {
            return alignment > 1 ? NULL : wraps(heap, bytes); }'
    expect_status 1 heapproof fuzz adapter.c --keep-going --engine afl --time 4 --seed 1 --out out
    expect_json out/results.json '.findings | length == 1 and (.[0].symptoms | length) > 0'
}

test_input_that_keeps_giving_a_finding_is_tried_less() {
    adapter '.allocate = stalls' 'static void *stalls(void *heap, size_t bytes) {
        while (bytes >= 1 << 24) __asm__ volatile("");
        return bump(heap, bytes); }'
    for engine in libfuzzer afl; do
        expect_status 1 heapproof fuzz adapter.c --keep-going --engine $engine --time 2 --hang 0.2 --out out
        expect_output 'tried less, as they kept giving a finding: huge-sizes'
        expect_json out/results.json '.campaigns[0] | .abandoned < .inputs / 20'
    done
}

test_a_finding_on_every_call_hides_nothing() {
    adapter '.allocate = shifted, .alignment = 2' '
        static void *shifted(void *heap, size_t bytes) {
            if (bytes == 77) abort();
            return bump(heap, (size_t)next % 2 == 0) ? bump(heap, bytes) : NULL; }'
    expect_status 1 heapproof fuzz adapter.c --keep-going --time 2 --seed 1 --out out
    expect_json out/results.json '[.findings[].rule] | sort == ["alignment", "assertion"]'
    expect_json out/results.json '.campaigns[0] | .abandoned < .inputs / 2 and .shortfall == null'
}

test_a_rare_way_to_a_fault_does_not_hide_an_ordinary_one() {
    adapter '.allocate = twice' 'static void *twice(void *heap, size_t bytes) {
        return bytes > 1 << 25 || bytes == 777 ? *(void *volatile *)8 : bump(heap, bytes); }'
    script 'a = alloc max'
    mkdir -p out/.found/bump
    mv steps.hps out/.found/bump/rare
    expect_status 1 heapproof fuzz adapter.c --keep-going --time 3 --seed 1 --out out
    expect_json out/results.json '.findings[0] | .needs == null and .symptoms[0].needs == ["huge-sizes"]'
}

test_a_campaign_that_is_stuck_says_so() {
    adapter '.allocate = dies' 'static void *dies(void *heap, size_t bytes) { abort(); }'
    expect_status 1 heapproof fuzz adapter.c --keep-going --time 1 --out out
    expect_output 'the campaign is stuck'
    expect_output 'Mend that'
    expect_status 2 heapproof fuzz adapter.c --known out/findings --time 1 --out known
}

test_a_verdict_for_every_script() {
    adapter '.allocate = picky' 'static void *picky(void *heap, size_t bytes) {
        if (bytes == 3) abort();
        return bytes == 5 ? end : bump(heap, bytes); }'
    mkdir scripts
    for size in 3 4 5 6; do echo "a = alloc $size" >scripts/$size.hps; done
    cp scripts/3.hps scripts/7.hps
    echo 'a = allo 1' >scripts/0.hps
    expect_status 1 heapproof replay adapter.c --script scripts --out out
    expect_output 'scripts/7.hps: failed: assertion'
    expect_output 'scripts/0.hps:1: '
    expect_json out/results.json '[.campaigns[0].scripts[].status] ==
        ["incomplete", "failed", "passed", "failed", "passed", "failed"] and (.findings | length) == 2'
}

test_a_known_script_that_is_switched_off_gets_a_note() {
    adapter '.init = fussy' 'static void *fussy(void *arena, size_t bytes) {
        if (bytes == 8) abort();
        return init(arena, bytes); }'
    script 'arena 8 dirt 1' 'churn 1 1'
    for off in tiny-arenas dirty-arenas,odd-arenas; do
        expect_status 0 heapproof fuzz adapter.c --known steps.hps --off $off --time 1 --out out
        expect_output 'was not seen'
    done
}

test_steps_on_a_refused_block_are_skipped() {
    script 'a = alloc max' 'b = resize a 16' 'free b' 'c = alloc 1'
    expect_status 0 heapproof replay pascal --script steps.hps --out out
    expect_output '2 skipped'
}

test_inputs_that_crash_only_at_their_end_still_guide_the_search() {
    adapter '.destroy = destroy' 'static void destroy(void *heap) { *(volatile char *)8 = 0; }'
    expect_status 1 heapproof fuzz adapter.c --keep-going --time 2 --out out
    expect_json out/results.json '.campaigns[0].coverage.lines.hit > 0'
}

run_cases
