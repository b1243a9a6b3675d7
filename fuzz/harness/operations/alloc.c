/* a = alloc SIZE */
#include "fuzz/harness/core/steps.h"

static void take_alloc(const struct hp_step *step)
{
    hp_name(step->result, hp_request_block((struct hp_request){.size = hp_size(step, 0)}));
}

const struct hp_operation_code hp_alloc_operation = {NULL, take_alloc};
