/* The adapter's `check` finds the heap sound. It comes late, as other rules say more exactly what is
 * wrong; what it might break itself is caught by the poison, or after the next step. */
#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/setup.h"

static void check_with_walker(const struct hp_call *call)
{
    (void)call;
    if (hp_now.unobserved)
        return;
    hp_enter(NULL);
    const char *wrong = hp_adapter.check(hp_now.heap);
    hp_leave();
    if (wrong) {
        hp_blame_cause(wrong);
        hp_violation(HP_RULE_WALKER, "a sound heap", wrong);
    }
}

static bool walker_applies(void)
{
    return hp_adapter.check;
}

const struct hp_rule_code hp_walker_rule = {
    .applies = walker_applies,
    .on = {[HP_ON_CHECK] = check_with_walker, [HP_ON_STEP] = check_with_walker}};
