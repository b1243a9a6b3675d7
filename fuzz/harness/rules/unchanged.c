/* A built-in allocator's call that has to change nothing, such as a refusal, changes nothing. */
#include "fuzz/harness/core/arena.h"
#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/exact.h"
#include "fuzz/harness/core/setup.h"
#include "fuzz/harness/core/tasks.h"

static struct {
    uint8_t *bytes; /* the pieces of the arena, then the control structure */
    size_t capacity;
    size_t piece_count;
    size_t last_bytes; /* of the last piece, which a call may lengthen */
    const uint8_t *control;
    size_t control_bytes;
} remembered;

void hp_arena_remember(const void *control, size_t control_bytes)
{
    if (hp_overlap.is_on)
        return;
    if (hp_arena.total + control_bytes >= remembered.capacity) {
        remembered.capacity = hp_arena.total + control_bytes + HP_MARGIN;
        remembered.bytes = hp_reallocate(remembered.bytes, remembered.capacity, 1);
    }
    uint8_t *copy = remembered.bytes;
    for (size_t at = 0; at < hp_arena.piece_count; copy += hp_arena.pieces[at++].bytes)
        hp_copy(copy, hp_arena.pieces[at].start, hp_arena.pieces[at].bytes);
    hp_copy(copy, control, control_bytes);
    remembered.piece_count = hp_arena.piece_count;
    remembered.last_bytes = hp_arena.pieces[hp_arena.piece_count - 1].bytes;
    remembered.control = control;
    remembered.control_bytes = control_bytes;
}

static void expect_piece_unchanged(const uint8_t *start, const uint8_t *copy, size_t bytes)
{
    size_t at = hp_first_difference(start, copy, bytes);
    if (at == bytes)
        return;
    hp_blame(start + at);
    hp_violation(HP_RULE_UNCHANGED, hp_text("0x%02x at %s", copy[at], hp_place(start + at)),
                 hp_text("0x%02x", start[at]));
}

void hp_arena_expect_unchanged(void)
{
    if (hp_overlap.is_on)
        return;
    const uint8_t *copy = remembered.bytes;
    for (size_t piece = 0; piece < remembered.piece_count; piece++) {
        size_t bytes = piece + 1 < remembered.piece_count ? hp_arena.pieces[piece].bytes
                                                          : remembered.last_bytes;
        expect_piece_unchanged(hp_arena.pieces[piece].start, copy, bytes);
        copy += bytes;
    }
    size_t at = hp_first_difference(remembered.control, copy, remembered.control_bytes);
    if (at < remembered.control_bytes)
        hp_violation(HP_RULE_UNCHANGED, "the control structure as it was",
                     hp_text("a change in its byte %zu", at));
}

static bool unchanged_applies(void)
{
    return hp_setup.exact;
}

const struct hp_rule_code hp_unchanged_rule = {.applies = unchanged_applies};
