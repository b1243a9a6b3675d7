/* damage CELL VALUE: overwrites one of the heap's records. */
#include "fuzz/harness/core/damage.h"

#include "fuzz/harness/core/exact.h"
#include "fuzz/harness/core/steps.h"

static void take_damage(const struct hp_step *step)
{
    hp_damage(hp_exact_target.metadata_cell, step, NULL);
}

const struct hp_operation_code hp_damage_operation = {hp_can_damage, take_damage};
