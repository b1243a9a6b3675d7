/* setting N: the next answer of hp_choose in init. */
#include "fuzz/harness/core/choices.h"
#include "fuzz/harness/core/steps.h"

static void take_setting(const struct hp_step *step)
{
    hp_choices_add(step->value[0]);
}

const struct hp_operation_code hp_setting_operation = {NULL, take_setting};
