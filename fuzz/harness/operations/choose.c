/* choose N: the next answer of hp_choose in each call of the next step. */
#include "fuzz/harness/core/choices.h"
#include "fuzz/harness/core/steps.h"

static void take_choose(const struct hp_step *step)
{
    hp_choices_add(step->value[0]);
}

const struct hp_operation_code hp_choose_operation = {NULL, take_choose};
