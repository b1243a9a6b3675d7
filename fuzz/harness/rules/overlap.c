/* Live blocks are apart. */
#include "fuzz/harness/core/arena.h"
#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/setup.h"

static void overlap(const struct hp_block *block, const struct hp_block *other)
{
    hp_blame(block->address);
    hp_violation(HP_RULE_OVERLAP, hp_text("a block apart from %s", hp_block_text(other)),
                 hp_text("%s at %s", hp_bytes_text(block->size), hp_place(block->address)));
}

static void check_apart(const struct hp_call *call)
{
    struct hp_block *block = call->block;
    uintptr_t start = (uintptr_t)block->address, end = start + call->claimed;
    for (size_t at = 0, count = hp_now.is_hurried ? 0 : hp_live.count; at < count; at++) {
        const struct hp_block *other = hp_live.blocks[at];
        uintptr_t other_start = (uintptr_t)other->address;
        if (other_start < end && start < other_start + other->size && other->size &&
            other != block) {
            block->size = call->claimed;
            overlap(block, other);
        }
    }
}

static void check_all_apart(const struct hp_call *call)
{
    (void)call;
    struct hp_block **blocks = hp_blocks_in_place_order();
    const struct hp_block *below = NULL;
    for (size_t at = 0; at < hp_live.count; at++) {
        if (!blocks[at]->size)
            continue;
        if (below && (uintptr_t)below->address + below->size > (uintptr_t)blocks[at]->address)
            overlap(blocks[at], below);
        below = blocks[at];
    }
}

const struct hp_rule_code hp_overlap_rule = {.on = {[HP_ON_CLAIM] = check_apart,
                                                    [HP_ON_MOVES] = check_all_apart,
                                                    [HP_ON_CATCH_UP] = check_all_apart}};
