/* A zeroed block is zero. */
#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/contents.h"
#include "fuzz/harness/core/setup.h"

static void check_zeroed(const struct hp_call *call)
{
    if (call->way == HP_ZERO_FILLED)
        hp_contents_check_zero(call->block);
}

static bool zero_fill_applies(void)
{
    return hp_adapter.allocate_zeroed;
}

const struct hp_rule_code hp_zero_fill_rule = {.applies = zero_fill_applies,
                                               .on = {[HP_ON_SERVED] = check_zeroed}};
