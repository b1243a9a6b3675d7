/* free-wild SIZE: releases the address that far from the arena's start. */
#include "fuzz/harness/core/arena.h"
#include "fuzz/harness/core/steps.h"

static bool offers_free_wild(void)
{
    return hp_promises(HP_DETECTS_WILD_POINTERS);
}

static void take_free_wild(const struct hp_step *step)
{
    hp_release_wrongly((uintptr_t)hp_arena.start + hp_size(step, 0));
}

const struct hp_operation_code hp_free_wild_operation = {offers_free_wild, take_free_wild};
