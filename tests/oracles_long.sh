#!/bin/sh
# Each rule of the policy-free model can fail, and the finding's C program shows it too.
# shellcheck source=tests/sample_lib.sh
. "$(dirname "$0")/sample_lib.sh"

test_correct_heap_keeps_every_promise() {
    expect_status 0 on_sample fuzz --time 3 --seed 1
    expect_json out/results.json '.campaigns[0] | .served > 0 and (.checks | length) == 23'
    expect_json out/results.json '.campaigns[0].operations | all(. > 0)'
}

test_stray_read_in_a_live_block() {
    expect_shown READS_NEIGHBOUR
    expect_json out/results.json '.findings[0] | .location.function == "touch_strays" and
        (.sanitizer | contains("use-after-poison")) and any(.steps[-1].blocks[]; .offending)'
}

test_stray_read_past_the_arena() { expect_shown READS_PAST_ARENA; }
test_guard() { expect_shown WRITES_PAST_ARENA_UNSEEN; }
test_contents() { expect_shown WRITES_NEIGHBOUR_UNSEEN; }
test_memory_error() { expect_shown OVERRUNS_GLOBAL; }
test_undefined_behaviour() { expect_shown SHIFTS_TOO_FAR; }
test_hang() { expect_found LOOPS; }
test_exit() { expect_shown EXITS; }
test_alignment() { expect_shown MAGIC_SIZE; }
test_zero_fill() { expect_shown ZEROES_WHOLE_WORDS_ONLY; }
test_resize_contents() { expect_shown COPIES_TOO_LITTLE; }
test_large_blocks() { expect_shown COPIES_IN_16_BITS; }
test_usable_size() { expect_shown USABLE_TOO_SMALL; }
test_lock_kept() { expect_shown KEEPS_LOCK; }
test_lock_nested() { expect_shown NESTS_LOCK; }
test_false_misuse() { expect_shown REPORTS_LEGAL_FREE; }
test_walker() { expect_shown STALE_BACK_LINK; }
test_long_run() { expect_shown SERIAL_IN_16_BITS; }
test_counter() { expect_shown COUNTER_IN_8_BITS; }

# only_rule RULE FAULT OFF: with the rules that would come first switched off.
only_rule() {
    expect_status 1 on_sample fuzz --seed 1 --time 120 --off "$3" -- -DFAULT="$2"
    expect_json out/results.json ".findings[0].rule == \"$1\" and (.campaigns[0].off | length) > 0"
    expect_status 1 run_program out/findings/*.c -DFAULT="$2"
    expect_output "FAILED $1"
    expect_status 0 run_program out/findings/*.c
}

test_bounds() { only_rule bounds SERVES_OUTSIDE statistics; }
test_coalescing() { only_rule coalescing MERGE_MISSED_WHEN_FULL gaps,statistics; }
test_reuse() { only_rule reuse FREED_SIZE_REFUSED gaps; }
test_gaps() { only_rule gaps SEARCHES_ONE_BLOCK reuse; }

test_overlap() {
    cat >same.c <<'END'
#include <heapproof.h>
static void *init(void *arena, size_t bytes) { return bytes >= 64 ? arena : NULL; }
static void *allocate(void *heap, size_t bytes) { return bytes <= 64 ? heap : NULL; }
static void release(void *heap, void *block) {}
const struct hp_adapter hp_adapter = {"same", 1, 0, init, allocate, release};
END
    expect_status 1 heapproof fuzz same.c --out out
    expect_json out/results.json '.findings[0] | .rule == "overlap" and .step == 2'
    # Nothing was caught in the act, so code scanning is shown the call that gave the block.
    expect_json out/results.sarif '.runs[0].results[0].locations[0].physicalLocation ==
        {artifactLocation: {uri: "same.c"}, region: {startLine: 3}}'
}

run_cases
