/* A block is aligned as the adapter says, or as its request did. */
#include "fuzz/harness/core/arena.h"
#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/setup.h"

static void expect_alignment(const struct hp_block *block, size_t alignment, size_t offset)
{
    size_t remainder = ((uintptr_t)block->address + offset) % alignment;
    if (!remainder)
        return;
    hp_blame(block->address);
    hp_violation(HP_RULE_ALIGNMENT,
                 offset ? hp_text("its byte %zu at an address divisible by %zu", offset, alignment)
                        : hp_text("an address divisible by %zu", alignment),
                 hp_text("a remainder of %zu, at %s", remainder, hp_place(block->address)));
}

static void check_moved_alignment(const struct hp_call *call)
{
    if ((uintptr_t)call->block->address & (call->block->alignment - 1))
        expect_alignment(call->block, call->block->alignment, 0);
}

/* A block with an aligned byte inside it cannot start aligned as well. */
static void check_alignment(const struct hp_call *call)
{
    if (call->block->requested && hp_expected.alignment)
        expect_alignment(call->block, hp_expected.alignment, hp_expected.offset);
    if (call->block->requested && !hp_expected.offset)
        check_moved_alignment(call);
}

const struct hp_rule_code hp_alignment_rule = {
    .on = {[HP_ON_PLACED] = check_alignment, [HP_ON_MOVED] = check_moved_alignment}};
