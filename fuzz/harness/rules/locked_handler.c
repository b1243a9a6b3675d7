/* HP_THREAD_SAFE: misuse is reported with no lock held, so that the handler may use the heap. */
#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/holdings.h"
#include "fuzz/harness/core/setup.h"

static void check_handler_is_unlocked(const struct hp_call *call)
{
    (void)call;
    if (!hp_locks_held[hp_overlap.task])
        return;
    hp_blame_caller();
    hp_violation(HP_RULE_LOCKED_HANDLER, "the lock to be given back first", "it is held");
}

static bool locked_handler_applies(void)
{
    return hp_is_thread_safe() && hp_promises(HP_DETECTS_MISUSE);
}

const struct hp_rule_code hp_locked_handler_rule = {
    .applies = locked_handler_applies, .on = {[HP_ON_MISUSE] = check_handler_is_unlocked}};
