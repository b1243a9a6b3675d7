/* HP_THREAD_SAFE: some call can always go on. The tasks notice when none can. */
#include "fuzz/harness/core/setup.h"

static bool deadlock_applies(void)
{
    return hp_tries(HP_SCHEDULES);
}

const struct hp_rule_code hp_deadlock_rule = {.applies = deadlock_applies};
