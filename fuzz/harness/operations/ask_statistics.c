/* statistics: a call of it that may overlap others, and must return. */
#include "fuzz/harness/core/conflicts.h"
#include "fuzz/harness/core/steps.h"

static bool offers_statistics(void)
{
    return hp_is_declared_safe("statistics");
}

static void take_statistics(const struct hp_step *step)
{
    (void)step;
    hp_begin_call("statistics");
    hp_tell(HP_ON_STATISTICS, NULL);
    hp_end_call();
}

const struct hp_operation_code hp_ask_statistics_operation = {offers_statistics, take_statistics};
