/* check: a call of it that may overlap others, and whose verdict must be "sound". */
#include "fuzz/harness/core/conflicts.h"
#include "fuzz/harness/core/steps.h"

static bool offers_check(void)
{
    return hp_is_declared_safe("check");
}

static void take_check(const struct hp_step *step)
{
    (void)step;
    hp_begin_call("check");
    hp_tell(HP_ON_CHECK, NULL);
    hp_end_call();
}

const struct hp_operation_code hp_ask_check_operation = {offers_check, take_check};
