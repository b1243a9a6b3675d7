/* a = aligned ALIGNMENT SIZE */
#include "fuzz/harness/core/steps.h"

static bool offers_aligned(void)
{
    return hp_adapter.allocate_aligned;
}

static void take_aligned(const struct hp_step *step)
{
    struct hp_block *block = NULL;
    if (step->value[0] > hp_setup.dialect.size_max)
        hp_skip("the alignment does not fit in the size type");
    else
        block = hp_request_block(
            (struct hp_request){HP_ALIGNED_TO, hp_size(step, 1), (size_t)step->value[0]});
    hp_name(step->result, block);
}

const struct hp_operation_code hp_aligned_operation = {offers_aligned, take_aligned};
