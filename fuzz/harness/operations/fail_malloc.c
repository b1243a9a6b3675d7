/* fail-malloc N MORE: in the next step, the allocator's own malloc or new succeeds N times. Then it
 * fails once, and MORE times more. */
#include "fuzz/harness/core/backing.h"
#include "fuzz/harness/core/steps.h"

static bool offers_fail_malloc(void)
{
    return hp_promises(HP_SURVIVES_BACKING_FAILURE);
}

static void take_fail_malloc(const struct hp_step *step)
{
    hp_backing_fail(step->value[0], step->value[1]);
}

const struct hp_operation_code hp_fail_malloc_operation = {offers_fail_malloc, take_fail_malloc};
