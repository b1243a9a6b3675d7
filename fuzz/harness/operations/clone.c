/* clone CELL CELL: copies the second of the heap's records over the first. */
#include "fuzz/harness/core/damage.h"
#include "fuzz/harness/core/exact.h"
#include "fuzz/harness/core/steps.h"

static uint32_t cloned(uint32_t earlier, uint32_t index)
{
    (void)earlier;
    return *hp_exact_target.metadata_cell(index);
}

static void take_clone(const struct hp_step *step)
{
    hp_damage(hp_exact_target.metadata_cell, step, cloned);
}

const struct hp_operation_code hp_clone_operation = {hp_can_damage, take_clone};
