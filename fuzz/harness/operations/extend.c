/* extend SIZE: offers the memory directly after the heap's. */
#include "fuzz/harness/core/steps.h"

static bool offers_extend(void)
{
    return hp_adapter.add_memory;
}

static void take_extend(const struct hp_step *step)
{
    hp_offer_memory(HP_EXTEND, hp_size(step, 0), 0);
}

const struct hp_operation_code hp_extend_operation = {offers_extend, take_extend};
