/* free-inside a N: releases an address inside a block. */
#include "fuzz/harness/core/steps.h"

static bool offers_free_inside(void)
{
    return hp_promises(HP_DETECTS_WILD_POINTERS);
}

static void take_free_inside(const struct hp_step *step)
{
    const struct hp_block *block = hp_operand_block(step);
    if (block)
        hp_release_wrongly((uintptr_t)block->reference + (uintptr_t)step->value[1]);
}

const struct hp_operation_code hp_free_inside_operation = {offers_free_inside, take_free_inside};
