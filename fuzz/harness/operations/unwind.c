/* unwind: rewinds to the latest mark, and is done with that mark. */
#include "fuzz/harness/core/lifetimes.h"
#include "fuzz/harness/core/steps.h"

static bool offers_unwind(void)
{
    return hp_adapter.rewind;
}

static void take_unwind(const struct hp_step *step)
{
    (void)step;
    if (!hp_mark_count) {
        hp_skip("no mark stands");
        return;
    }
    size_t ended = hp_rewind_to(hp_mark_count - 1);
    hp_mark_count--;
    HP_OUTCOME("%zu block%s ended", ended, ended == 1 ? "" : "s");
}

const struct hp_operation_code hp_unwind_operation = {offers_unwind, take_unwind};
