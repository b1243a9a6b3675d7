/* reset: every block ends. */
#include "fuzz/harness/core/lifetimes.h"
#include "fuzz/harness/core/steps.h"

static bool offers_reset(void)
{
    return hp_adapter.reset;
}

static void take_reset(const struct hp_step *step)
{
    (void)step;
    size_t ended = hp_reset_heap();
    HP_OUTCOME("%zu block%s ended", ended, ended == 1 ? "" : "s");
}

const struct hp_operation_code hp_reset_operation = {offers_reset, take_reset};
