/* free a */
#include "fuzz/harness/core/lifetimes.h"
#include "fuzz/harness/core/steps.h"

static bool offers_free(void)
{
    return hp_adapter.release;
}

static void take_free(const struct hp_step *step)
{
    struct hp_block *block = hp_operand_block(step);
    if (!block)
        return;
    const char *reason = block->live ? hp_reason_to_keep(block) : "the block has ended already";
    if (block->live && block->borrower)
        hp_release_again(block->reference);
    else if (!reason)
        hp_release(block);
    else if (!block->live && (block->was_released || hp_setup.exact) && hp_tries(HP_DOUBLE_FREES))
        hp_release_wrongly((uintptr_t)block->reference);
    else
        hp_skip(reason);
}

const struct hp_operation_code hp_free_operation = {offers_free, take_free};
