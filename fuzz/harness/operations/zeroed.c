/* a = zeroed COUNT SIZE */
#include "fuzz/harness/core/steps.h"

static bool offers_zeroed(void)
{
    return hp_adapter.allocate_zeroed;
}

static void take_zeroed(const struct hp_step *step)
{
    size_t count = hp_size(step, 0);
    size_t size = hp_size(step, 1);
    hp_name(step->result, hp_request_block((struct hp_request){HP_ZERO_FILLED, size, count}));
}

const struct hp_operation_code hp_zeroed_operation = {offers_zeroed, take_zeroed};
