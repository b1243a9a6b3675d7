/* a = resize-null SIZE */
#include "fuzz/harness/core/steps.h"

static bool offers_resize_null(void)
{
    return hp_has_trait(HP_RESIZE_NULL_ALLOCATES);
}

static void take_resize_null(const struct hp_step *step)
{
    size_t bytes = hp_size(step, 0);
    hp_name(step->result,
            hp_request_block((struct hp_request){.way = HP_FROM_NULL, .size = bytes}));
}

const struct hp_operation_code hp_resize_null_operation = {offers_resize_null, take_resize_null};
