/* rewind N: to the mark that has N later ones. That mark still stands. */
#include "fuzz/harness/core/lifetimes.h"
#include "fuzz/harness/core/steps.h"

static bool offers_rewind(void)
{
    return hp_adapter.rewind;
}

static void take_rewind(const struct hp_step *step)
{
    if (step->value[0] >= hp_mark_count) {
        hp_skip("not so many marks stand");
        return;
    }
    size_t ended = hp_rewind_to(hp_mark_count - 1 - (size_t)step->value[0]);
    HP_OUTCOME("%zu block%s ended", ended, ended == 1 ? "" : "s");
}

const struct hp_operation_code hp_rewind_operation = {offers_rewind, take_rewind};
