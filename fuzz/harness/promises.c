#include "fuzz/harness/promises.h"

#include <heapproof.h>

#include "fuzz/harness/arena.h"
#include "fuzz/harness/blocks.h"
#include "fuzz/harness/counters.h"
#include "fuzz/harness/finding.h"
#include "fuzz/harness/setup.h"
#include "fuzz/harness/traps.h"

static struct events {
    unsigned lock_depth;
    bool misuse_reported;
    size_t reusable_in_call;
    size_t reusable_next;
} seen;

void hp_promises_start(void)
{
    seen = (struct events){0};
}

static void lock_violation(const char *expected, const char *what)
{
    hp_blame_caller();
    hp_violation(HP_RULE_LOCKS, expected, what);
}

void hp_report_lock(void)
{
    if (!hp_checks(HP_RULE_LOCKS))
        return;
    if (seen.lock_depth && !(hp_adapter.traits & HP_RECURSIVE_LOCK))
        lock_violation("the lock to be free", "it was taken while held");
    seen.lock_depth++;
    hp_counters->locks++;
}

void hp_report_unlock(void)
{
    if (!hp_checks(HP_RULE_LOCKS))
        return;
    if (!seen.lock_depth)
        lock_violation("the lock to be held", "it was given back while free");
    seen.lock_depth -= seen.lock_depth != 0;
}

void hp_report_misuse(void)
{
    seen.misuse_reported = true;
}

void hp_promises_after_call(bool was_misuse)
{
    seen.reusable_in_call = seen.reusable_next;
    seen.reusable_next = 0;
    if (seen.lock_depth)
        hp_violation(HP_RULE_LOCKS, "the lock to be free after the call", "it is still held");
    seen.lock_depth = 0;
    if (seen.misuse_reported != was_misuse && hp_setup.applies[HP_RULE_MISUSE])
        hp_violation(HP_RULE_MISUSE,
                     was_misuse ? "a call to hp_report_misuse" : "no report on a legal call",
                     was_misuse ? "no report" : "a call to hp_report_misuse");
    seen.misuse_reported = false;
}

void hp_promises_after_release(size_t reusable)
{
    seen.reusable_next = reusable;
}

static void check_gap(const uint8_t *start, const uint8_t *end, size_t bytes, size_t overhead)
{
    size_t gap = (uintptr_t)end > (uintptr_t)start ? (uintptr_t)end - (uintptr_t)start : 0;
    if (gap < overhead || gap - overhead < bytes)
        return;
    hp_blame(start);
    hp_violation(HP_RULE_GAPS,
                 hp_text("a block of %s, as %zu lie unused from %s", hp_bytes_text(bytes), gap,
                         hp_place(start)),
                 "NULL");
}

static void check_gaps(size_t bytes)
{
    struct hp_block **blocks = hp_blocks_in_place_order();
    bool in_arena = hp_setup.memory == HP_IN_ARENA;
    size_t at_ends = hp_adapter.gap_overhead + hp_adapter.heap_overhead;
    const uint8_t *start = in_arena ? hp_arena.start : NULL;
    size_t overhead = at_ends;
    for (size_t at = 0; at < hp_live.count; at++) {
        const struct hp_block *block = blocks[at];
        /* A block of no bytes may be a sentinel outside the heap. */
        if (in_arena ? !hp_arena_holds(block->address, 0) : !block->size) {
            start = in_arena ? start : NULL;
            continue;
        }
        if (start)
            check_gap(start, block->address, bytes, overhead);
        if ((uintptr_t)block->address + block->size > (uintptr_t)start)
            start = block->address + block->size;
        overhead = hp_adapter.gap_overhead;
    }
    if (in_arena)
        check_gap(start, hp_arena.start + hp_arena.bytes, bytes, at_ends);
}

void hp_promises_after_refusal(size_t bytes)
{
    if (!bytes)
        return;
    if (bytes == seen.reusable_in_call && hp_checks(HP_RULE_REUSE))
        hp_violation(HP_RULE_REUSE,
                     hp_text("a block of %s, as one has just been released", hp_bytes_text(bytes)),
                     "NULL");
    if (hp_checks(HP_RULE_GAPS))
        check_gaps(bytes);
}
