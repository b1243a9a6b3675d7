/* HP_FILLS_GAPS: no request is refused while the live blocks leave a wide enough gap. */
#include "fuzz/harness/core/arena.h"
#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/setup.h"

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

/* With no piece, only what lies between two blocks is known to be the heap's. */
static void check_gaps_in(const struct hp_piece_of_arena *piece, struct hp_block **blocks,
                          size_t bytes)
{
    size_t at_ends = hp_adapter.gap_overhead + hp_adapter.heap_overhead;
    const uint8_t *start = piece ? piece->start : NULL;
    const uint8_t *end = piece ? piece->start + piece->bytes : NULL;
    size_t overhead = at_ends;
    for (size_t at = 0; at < hp_live.count; at++) {
        const struct hp_block *block = blocks[at];
        /* A block of no bytes may be a sentinel outside the heap. */
        if (piece ? (uintptr_t)block->address > (uintptr_t)end ||
                        (uintptr_t)block->address + block->size < (uintptr_t)piece->start
                  : !block->size) {
            start = piece ? start : NULL;
            continue;
        }
        if (start)
            check_gap(start, block->address, bytes, overhead);
        if ((uintptr_t)block->address + block->size > (uintptr_t)start)
            start = block->address + block->size;
        bool is_inside = !piece || (uintptr_t)block->address >= (uintptr_t)piece->start;
        overhead = is_inside ? hp_adapter.gap_overhead : at_ends;
    }
    if (piece)
        check_gap(start, end, bytes, at_ends);
}

/* A heap need not join pieces that touch, so each is taken by itself. */
static void check_gaps(const struct hp_call *call)
{
    if (call->way != HP_PLAINLY || !call->bytes || hp_call_was_special())
        return;
    struct hp_block **blocks = hp_blocks_in_place_order();
    if (hp_setup.memory == HP_IN_STATIC_DATA)
        check_gaps_in(NULL, blocks, call->bytes);
    for (size_t at = 0; hp_setup.memory == HP_IN_ARENA && at < hp_arena.piece_count; at++)
        check_gaps_in(&hp_arena.pieces[at], blocks, call->bytes);
}

static bool gaps_applies(void)
{
    return hp_promises(HP_FILLS_GAPS) && hp_setup.memory != HP_IN_HOST;
}

const struct hp_rule_code hp_gaps_rule = {.applies = gaps_applies,
                                          .on = {[HP_ON_REFUSAL] = check_gaps}};
