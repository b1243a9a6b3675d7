/* HP_BALANCES_LOCKS: the lock is never nested, and each call gives back what it takes. */
#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/counters.h"
#include "fuzz/harness/core/setup.h"

static unsigned lock_depth;

static void lock_violation(const char *expected, const char *what)
{
    hp_blame_caller();
    hp_violation(HP_RULE_LOCKS, expected, what);
}

void hp_report_lock(void)
{
    if (!hp_checks(HP_RULE_LOCKS))
        return;
    if (lock_depth && !hp_has_trait(HP_RECURSIVE_LOCK))
        lock_violation("the lock to be free", "it was taken while held");
    lock_depth++;
    hp_counters->locks++;
}

void hp_report_unlock(void)
{
    if (!hp_checks(HP_RULE_LOCKS))
        return;
    if (!lock_depth)
        lock_violation("the lock to be held", "it was given back while free");
    lock_depth -= lock_depth != 0;
}

static void forget_lock(const struct hp_call *call)
{
    (void)call;
    lock_depth = 0;
}

static void check_lock_is_free(const struct hp_call *call)
{
    if (lock_depth)
        hp_violation(HP_RULE_LOCKS, "the lock to be free after the call", "it is still held");
    forget_lock(call);
}

static bool locks_applies(void)
{
    return hp_promises(HP_BALANCES_LOCKS);
}

const struct hp_rule_code hp_locks_rule = {
    .applies = locks_applies,
    .on = {[HP_ON_START] = forget_lock, [HP_ON_RETURN] = check_lock_is_free}};
