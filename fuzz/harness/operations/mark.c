/* mark */
#include "fuzz/harness/core/lifetimes.h"
#include "fuzz/harness/core/steps.h"

static bool offers_mark(void)
{
    return hp_adapter.mark;
}

static void take_mark(const struct hp_step *step)
{
    (void)step;
    if (hp_mark_count == HP_MOST_MARKS)
        hp_skip("too many marks stand");
    else
        hp_set_mark();
}

const struct hp_operation_code hp_mark_operation = {offers_mark, take_mark};
