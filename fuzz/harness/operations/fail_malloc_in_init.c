/* fail-malloc-in-init N MORE: as fail-malloc. */
#include "fuzz/harness/core/backing.h"
#include "fuzz/harness/core/steps.h"

static bool offers_fail_malloc_in_init(void)
{
    return hp_promises(HP_SURVIVES_BACKING_FAILURE) && hp_adapter.init;
}

static void take_fail_malloc_in_init(const struct hp_step *step)
{
    hp_backing_fail(step->value[0], step->value[1]);
}

const struct hp_operation_code hp_fail_malloc_in_init_operation = {offers_fail_malloc_in_init,
                                                                   take_fail_malloc_in_init};
