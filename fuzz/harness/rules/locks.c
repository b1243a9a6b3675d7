/* HP_BALANCES_LOCKS and HP_THREAD_SAFE: the lock is never nested, and each call gives back what it
 * takes. */
#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/holdings.h"
#include "fuzz/harness/core/points.h"
#include "fuzz/harness/core/setup.h"

static const char reported_lock;

void hp_report_lock(void)
{
    if (!hp_setup.applies[HP_RULE_LOCKS])
        return;
    hp_pass_point(&reported_lock, __builtin_return_address(0));
    if (!hp_has_trait(HP_RECURSIVE_LOCK) && hp_holds_lock(&reported_lock)) {
        hp_blame_caller();
        hp_violation(HP_RULE_LOCKS, "the lock to be free", "it was taken while held");
    }
    hp_take_lock(&reported_lock, HP_NESTING_LOCK);
}

void hp_report_unlock(void)
{
    if (!hp_setup.applies[HP_RULE_LOCKS])
        return;
    hp_pass_point(&reported_lock, __builtin_return_address(0));
    hp_give_lock(&reported_lock);
}

static void check_lock_is_free(const struct hp_call *call)
{
    (void)call;
    if (!hp_locks_held[hp_overlap.task])
        return;
    hp_violation(HP_RULE_LOCKS, "the lock to be free after the call", "it is still held");
    hp_drop_all_locks();
}

static bool locks_applies(void)
{
    return hp_promises(HP_BALANCES_LOCKS | HP_THREAD_SAFE);
}

const struct hp_rule_code hp_locks_rule = {.applies = locks_applies,
                                           .on = {[HP_ON_RETURN] = check_lock_is_free}};
