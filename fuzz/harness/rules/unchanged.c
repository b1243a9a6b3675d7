/* A built-in allocator's call that has to change nothing, such as a refusal, changes nothing. */
#include "fuzz/harness/core/arena.h"
#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/exact.h"
#include "fuzz/harness/core/setup.h"
#include "fuzz/harness/core/tasks.h"

static struct {
    uint8_t *bytes; /* the arena, then the control structure */
    size_t capacity;
    size_t arena_bytes;
    const uint8_t *control;
    size_t control_bytes;
} remembered;

void hp_arena_remember(const void *control, size_t control_bytes)
{
    if (hp_overlap.is_on)
        return;
    if (hp_arena.bytes + control_bytes >= remembered.capacity) {
        remembered.capacity = hp_arena.bytes + control_bytes + HP_MARGIN;
        remembered.bytes = hp_reallocate(remembered.bytes, remembered.capacity, 1);
    }
    remembered.arena_bytes = hp_arena.bytes;
    remembered.control = control;
    remembered.control_bytes = control_bytes;
    hp_copy(remembered.bytes, hp_arena.start, hp_arena.bytes);
    hp_copy(remembered.bytes + hp_arena.bytes, control, control_bytes);
}

void hp_arena_expect_unchanged(void)
{
    if (hp_overlap.is_on)
        return;
    size_t at = hp_first_difference(hp_arena.start, remembered.bytes, remembered.arena_bytes);
    if (at < remembered.arena_bytes) {
        hp_blame(hp_arena.start + at);
        hp_violation(HP_RULE_UNCHANGED, hp_text("0x%02x at offset %zu", remembered.bytes[at], at),
                     hp_text("0x%02x", hp_arena.start[at]));
    }
    at = hp_first_difference(remembered.control, remembered.bytes + remembered.arena_bytes,
                             remembered.control_bytes);
    if (at < remembered.control_bytes)
        hp_violation(HP_RULE_UNCHANGED, "the control structure as it was",
                     hp_text("a change in its byte %zu", at));
}

static bool unchanged_applies(void)
{
    return hp_setup.exact;
}

const struct hp_rule_code hp_unchanged_rule = {.applies = unchanged_applies};
