#!/bin/sh
# A newcomer's mistakes get their cause, and cost no file.
# shellcheck source=tests/adapter_lib.sh
. "$(dirname "$0")/adapter_lib.sh"

test_an_earlier_report_survives_mistakes() {
    adapter '.alignment = 2'
    expect_status 1 heapproof fuzz adapter.c --out out
    cp out/results.json earlier.json
    echo 'int unrelated;' >other.c
    for mistake in 'fuzz adaptor.c' 'fuzz other.c' 'fuzz adapter.c --off nothing' 'prove rnig' \
        'fuzz adapter.c --fresh --known missing' 'fuzz adapter.c --corpus missing' 'report missing' \
        'replay adapter.c --script missing.hps' 'fuzz adapter.c --bits 16'; do
        # shellcheck disable=SC2086 # split on purpose
        expect_status 2 heapproof $mistake --out out
        cmp earlier.json out/results.json
        [ -n "$(ls out/index.html out/corpus/bump/*)" ] || fail "lost by: $mistake"
    done
    expect_status 1 heapproof replay adapter.c --script out/findings --out out
    expect_status 0 heapproof corpus adapter.c --off alignment --out out
    cmp earlier.json out/results.json
    # Code that no longer builds is no mistake in the command, and no old verdict may outlive it.
    echo 'int broken = ;' >>adapter.c
    expect_status 2 heapproof fuzz adapter.c --out out
    expect_json out/results.json '.verdict == "incomplete"'
}

test_a_replay_goes_beside_the_report_in_the_default_folder() {
    copy_tree
    adapter '.alignment = 2'
    expect_status 1 heapproof fuzz adapter.c
    expect_status 1 heapproof replay adapter.c --script heapproof-out/findings/*.hps
    expect_json heapproof-out/results.json '.campaigns[0].kind == "campaign"'
    expect_json heapproof-out/replay/results.json '.campaigns[0].kind == "replay"'
}

test_files_that_only_have_the_name_of_a_report_stay() {
    echo mine >index.html
    expect_status 2 heapproof fuzz pascal --out .
    expect_output "index.html is not a report of heapproof's"
    [ "$(cat index.html)" = mine ] || fail 'it was overwritten'
}

test_a_percent_sign_and_a_cache_that_cannot_be_written() {
    adapter ''
    touch file
    expect_status 0 env HEAPPROOF_CACHE="$PWD/file/cache" HOME="$PWD/file" \
        heapproof fuzz adapter.c --time 1 --out 'a%p'
    expect_output 'caches nothing'
    expect_json 'a%p/results.json' '.campaigns[0].coverage.lines.hit > 0'
}

# expect_advice TEXT ARGUMENT...
expect_advice() {
    advice=$1
    shift
    expect_status 2 heapproof fuzz --out out "$@"
    expect_output "$advice"
}

test_mistakes_in_the_command() {
    adapter ''
    mkdir src
    touch heap.h libheap.a
    expect_advice "'-Iinc' is for the compiler" adapter.c -Iinc
    expect_advice "'-Ishared' is for the compiler" adapter.c -Ishared
    expect_advice 'as in src/*.c' src
    expect_advice 'those are: pascal, ring' rnig
    expect_advice 'did you mean adapter.c?' adapter
    expect_advice '#include it in the adapter' adapter.c heap.h
    expect_advice 'objects and libraries go after' adapter.c libheap.a
    expect_advice 'sources go before' adapter.c -- adapter.c
    expect_advice 'flags for another processor' adapter.c -- -mfloat-abi=hard -mno-such-flag
}

test_code_for_another_processor() {
    adapter '' 'void lock(void) { __asm__ volatile("cpsid i"); }'
    expect_advice 'assembly for another processor' adapter.c
    adapter '' 'void lock(void) { __disable_irq(); }'
    expect_advice 'can call hp_report_lock' adapter.c
    adapter '' '#include "stm32f4xx.h"'
    expect_advice '-- -IFOLDER' adapter.c
}

test_a_tool_that_fails_is_heard() {
    mkdir bin
    for tool in llvm-profdata llvm-symbolizer; do
        printf '#!/bin/sh\necho "%s says: version mismatch" >&2\nexit 1\n' $tool >bin/$tool
        chmod +x bin/$tool
    done
    PATH=$scratch/bin:$PATH
    adapter ''
    expect_trouble 'llvm-profdata says: version mismatch'
    adapter '.alignment = 2'
    expect_status 1 heapproof fuzz adapter.c --out out
    expect_output 'llvm-symbolizer says: version mismatch'
}

test_progress_has_words_and_counts() {
    adapter '.allocate = slow' '#include <unistd.h>
        static void *slow(void *heap, size_t bytes) {
            if (bytes == 77 && !usleep(20000)) abort();
            return bump(heap, bytes); }'
    TERM=xterm command script -qec 'heapproof fuzz adapter.c --keep-going --time 2 --out out' /dev/null \
        >.output </dev/null || :
    grep -aq 'building adapter.c: [0-9]* of [0-9]* files' .output
    grep -aq 'shrinking a failing input, [0-9]* attempts so far' .output
    grep -aq 'libfuzzer: [012] of 2 s' .output
    ! grep -aq '[3-9] of 2 s\|: cover\|: run' .output || fail 'a progress line makes no sense'
}

test_code_scanning_gets_paths_from_the_top_of_the_repository() {
    mkdir -p .git firmware
    cd firmware
    adapter '.check = check' 'static const char *check(void *heap) { abort(); }'
    script 'a = alloc 1'
    replays 1
    expect_json out/results.sarif '[.. | .uri? // empty] == ["firmware/adapter.c"]'
}

run_cases
