/* walk: a call of it that may overlap others, and whose blocks must be in bounds and apart. */
#include "fuzz/harness/core/conflicts.h"
#include "fuzz/harness/core/steps.h"

static bool offers_walk(void)
{
    return hp_is_declared_safe("walk");
}

static void take_walk(const struct hp_step *step)
{
    (void)step;
    hp_begin_call("walk");
    hp_tell(HP_ON_WALK, NULL);
    hp_end_call();
}

const struct hp_operation_code hp_ask_walk_operation = {offers_walk, take_walk};
