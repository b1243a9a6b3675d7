#!/bin/sh
# A campaign that did not really run is never a pass, and what one has found is never lost.
# shellcheck source=tests/sample_lib.sh
. "$(dirname "$0")/sample_lib.sh"

# without PROGRAM COMMAND...: runs the command with every tool but that one.
without() {
    mkdir -p bin
    for tool in clang afl-clang-fast afl-fuzz objcopy ld llvm-symbolizer llvm-cov llvm-profdata; do
        ln -sf "$(command -v "$tool")" bin/
    done
    rm "bin/$1"
    shift
    PATH=$scratch/bin:$root/build "$@"
}

# fake_afl COMMAND: puts a script in the place of afl-fuzz.
fake_afl() {
    mkdir -p bin
    printf '#!/bin/sh\n%s\n' "$1" >bin/afl-fuzz
    chmod +x bin/afl-fuzz
    PATH=$scratch/bin:$PATH
}

corpus_has_grown() {
    [ "$(find out/corpus -type f 2>/dev/null | wc -l)" -gt 20 ]
}

nothing_is_running() {
    ! pgrep -f "$scratch/out" >/dev/null
}

test_missing_engine_or_compiler() {
    expect_status 2 without afl-fuzz heapproof fuzz pascal --engine afl --out out
    expect_output 'afl++'
    expect_status 2 without clang heapproof fuzz pascal --out out
    expect_json out/results.json '.verdict == "incomplete"'
}

test_engine_that_dies() {
    fake_afl 'echo giving up; exit 3'
    expect_status 2 on_sample fuzz --engine afl --time 1
    expect_output 'giving up'
}

test_engine_that_runs_no_input() {
    fake_afl 'sleep 1'
    expect_status 2 on_sample fuzz --engine afl --time 1
    expect_output 'ran no input'
}

test_wrong_usage() {
    for arguments in '' nosuch 'pascal --time 0' 'pascal --engine x' 'pascal --jobs -1' \
        'pascal --bits 16' missing.c 'pascal --off nothing' 'pascal --corpus missing'; do
        # shellcheck disable=SC2086 # split on purpose
        expect_status 2 heapproof fuzz $arguments --out out
    done
    printf 'arena 64\na = alloc 8\nfre a\n' >bad.hps
    expect_status 2 heapproof replay pascal --script bad.hps --out out
    expect_output 'bad.hps:3: '
}

test_interrupt_leaves_a_report_and_no_process() {
    heapproof fuzz "$sample"/*.c --time 600 --jobs 2 --out out >log 2>&1 &
    wait_until corpus_has_grown
    expect_status 2 on_sample fuzz --time 1
    expect_output 'another run'
    kill -TERM $!
    expect_status 2 wait $!
    expect_json out/results.json '.verdict == "incomplete" and .campaigns[0].steps > 0'
    nothing_is_running || fail 'an engine is still running'
}

test_resumes_after_a_kill() {
    heapproof fuzz "$sample"/*.c --time 600 --out out >log 2>&1 &
    wait_until corpus_has_grown
    kill -KILL $!
    wait_until nothing_is_running
    expect_json out/results.json '.verdict == "incomplete"'
    half=out/corpus/sample/0123456789abcdef0123456789abcdef01234567
    printf '\267\001\000\000\000\000' >"$half"
    # An input that had been found, and not yet shrunk.
    printf 'arena 4096\na = alloc 1\nb = alloc 1337\n' >out/.found/sample/left
    expect_status 1 on_sample fuzz --time 1 -- -DFAULT=MAGIC_SIZE
    expect_json out/results.json '.campaigns[0].inputs == 0 and .findings[0].step == 1'
    [ ! -e "$half" ] || fail 'a half-written input was kept'
    corpus_has_grown || fail 'the corpus was lost'
}

test_finding_survives_a_failed_write() {
    mkdir out
    touch out/findings
    expect_status 1 on_sample fuzz -- -DFAULT=HEADER_WRAPS
    [ -n "$(ls out/.found/sample)" ] || fail 'the input was dropped'
}

test_both_engines_share_a_corpus_in_parallel() {
    expect_status 0 heapproof fuzz "$sample"/*.c --engine both --jobs 2 --time 1 --out out
    expect_json out/results.json '[.campaigns[] | select(.jobs == 2 and .steps > 0)] | length == 2'
}

test_shards_merge_into_one_corpus_and_report() {
    for seed in 1 2; do
        heapproof fuzz "$sample"/*.c --seed "$seed" --time 1 --out "shard-$seed" -- -O0 \
            >"log-$seed" 2>&1 &
    done
    wait
    expect_status 0 heapproof report shard-1 shard-2 --out out
    expect_json out/results.json '[.campaigns[].seed] | sort == [1, 2]'
    echo 'a = alloc 1' >out/corpus/sample/mine.hps
    merged=$(find out/corpus -type f | wc -l)
    expect_status 0 on_sample corpus -- -O0
    [ "$(find out/corpus -type f | wc -l)" -lt "$merged" ] || fail 'nothing was dropped'
    [ -f out/corpus/sample/mine.hps ] || fail 'a named file was removed'
    expect_status 0 on_sample replay --script out/corpus/sample --coverage
    for shard in shard-1 shard-2; do
        reached=$(jq '.campaigns[0].coverage.lines.hit' "$shard/results.json")
        expect_json out/results.json ".campaigns[0].coverage.lines.hit >= $reached"
    done
}

test_fresh_discards_only_what_runs_have_made() {
    mkdir -p out/corpus/sample
    printf '\267\001\011\000\000\000' >input
    made=out/corpus/sample/$(sha1sum input | cut -d ' ' -f 1)
    mv input "$made"
    echo 'a = alloc 1337' >out/corpus/sample/mine.hps
    expect_status 1 on_sample fuzz --fresh -- -DFAULT=MAGIC_SIZE
    [ ! -e "$made" ] || fail 'the earlier input stayed'
    [ -e out/corpus/sample/mine.hps ] || fail 'the script is gone'
}

test_fresh_keeps_the_inputs_that_it_is_told_to_start_from() {
    mkdir -p out/corpus/sample
    printf '\267\001\011\000\000\000' >input
    made=out/corpus/sample/$(sha1sum input | cut -d ' ' -f 1)
    mv input "$made"
    expect_status 0 on_sample fuzz --fresh --corpus out/corpus --time 1
    [ -e "$made" ] || fail 'the input is gone'
}

test_replay_misses_no_script() {
    mkdir -p scripts/deeper
    echo 'a = alloc 1' >scripts/good.hps
    echo 'int main;' >scripts/good.c
    echo 'a = alloc max' >scripts/deeper/bad.hps
    expect_status 1 on_sample replay --script scripts -- -DFAULT=HEADER_WRAPS
    expect_status 1 on_sample replay --script scripts/*.hps scripts/*/*.hps -- -DFAULT=HEADER_WRAPS
}

test_minimising_keeps_an_input_that_fails() {
    mkdir kept
    echo 'a = alloc max' >kept/0123456789abcdef0123456789abcdef01234567.hps
    expect_status 1 on_sample corpus --into kept -- -DFAULT=HEADER_WRAPS
    [ -n "$(ls kept)" ] || fail 'it was removed'
}

test_goes_past_a_known_finding() {
    expect_found CLASS_PAST_TABLE
    expect_status 0 on_sample fuzz --time 2 --known found.hps --off huge-sizes
    expect_output 'was not seen'
    expect_status 1 on_sample fuzz --known found.hps --keep-going --time 2 -- -DFAULT=EXITS
    expect_output 'is mended'
    cp out/findings/exit-*.hps known.hps
    expect_status 0 on_sample fuzz --known known.hps --time 2 -- -DFAULT=EXITS
    expect_json out/results.json '.findings[0].known and .campaigns[0].abandoned > 0'
}

test_keeps_going_past_a_crash() {
    cat >two.c <<'END'
#include <heapproof.h>
static char *next, *end;
static void *init(void *arena, size_t bytes) { next = arena; end = next + bytes; return arena; }
static void *allocate(void *heap, size_t bytes) {
    if (bytes == 3) *(volatile char *)8 = 0;
    if (bytes == 77) hp_report_failure("seventy-seven");
    return bytes <= (size_t)(end - next) ? (next += bytes) - bytes : NULL;
}
static void release(void *heap, void *block) {}
const struct hp_adapter hp_adapter = {"two", 1, 0, init, allocate, release};
END
    expect_status 1 heapproof fuzz two.c --keep-going --time 5 --seed 1 --out out
    expect_json out/results.json '[.findings[].rule] | sort == ["assertion", "crash"]'
    cp -R out/findings known
    expect_status 0 heapproof fuzz two.c --known known --engine both --time 1 --out out
}

test_a_script_that_is_only_refused_shows_no_property() {
    echo 'a = alloc max' >refused.hps
    expect_status 0 heapproof replay pascal --script refused.hps --out out
    expect_status 0 cat out/summary.md
    expect_output 'no request was served in: refused.hps'
    expect_no_output '| replayed'
}

test_trace_draws_without_colour_in_a_pipe() {
    printf 'arena 512\nfirst = alloc 100\nfree first\n' >steps.hps
    expect_status 0 heapproof replay pascal --script steps.hps --trace --out out
    expect_output '[...first========....'
    expect_no_output "$(printf '\033')"
}

run_cases
