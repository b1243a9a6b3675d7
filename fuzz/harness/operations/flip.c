/* flip CELL MASK: turns over some bits of one of the heap's records. */
#include "fuzz/harness/core/damage.h"
#include "fuzz/harness/core/exact.h"
#include "fuzz/harness/core/steps.h"

static uint32_t flipped(uint32_t earlier, uint32_t mask)
{
    return earlier ^ mask;
}

static void take_flip(const struct hp_step *step)
{
    hp_damage(hp_exact_target.metadata_cell, step, flipped);
}

const struct hp_operation_code hp_flip_operation = {hp_can_damage, take_flip};
