/* b = resize a SIZE */
#include "fuzz/harness/core/lifetimes.h"
#include "fuzz/harness/core/steps.h"

static const char *reason_against_resize(const struct hp_block *block, size_t bytes)
{
    if (!block->live)
        return "the block has ended already";
    if (!bytes && !hp_has_trait(HP_RESIZE_ZERO_RELEASES | HP_RESIZE_ZERO_KEEPS))
        return "a resize to 0 needs HP_RESIZE_ZERO_RELEASES or HP_RESIZE_ZERO_KEEPS";
    if (bytes > block->requested && hp_has_trait(HP_RESIZE_SHRINKS_ONLY))
        return "this resize only shrinks";
    return hp_reason_to_keep(block) ? hp_reason_to_keep(block) : hp_reason_against(bytes);
}

static bool offers_resize(void)
{
    return hp_adapter.resize;
}

static void take_resize(const struct hp_step *step)
{
    struct hp_block *block = hp_operand_block(step);
    hp_name(step->result, block);
    if (!block)
        return;
    size_t bytes = hp_size(step, 1);
    const char *reason = reason_against_resize(block, bytes);
    if (reason)
        hp_skip(reason);
    else
        hp_resize(block, bytes);
}

const struct hp_operation_code hp_resize_operation = {offers_resize, take_resize};
