/* thin N: releases every N-th live block. */
#include "fuzz/harness/core/lifetimes.h"
#include "fuzz/harness/core/steps.h"

static bool offers_thin(void)
{
    return hp_adapter.release;
}

static void take_thin(const struct hp_step *step)
{
    size_t released = hp_release_every((size_t)step->value[0]);
    HP_OUTCOME("%zu block%s released", released, released == 1 ? "" : "s");
}

const struct hp_operation_code hp_thin_operation = {offers_thin, take_thin};
