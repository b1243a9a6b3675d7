/* HP_DETECTS_MISUSE: each illegal release is reported, and nothing else. */
#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/setup.h"
#include "fuzz/harness/core/tasks.h"

static unsigned reporting_tasks;

void hp_report_misuse(void)
{
    reporting_tasks |= 1U << hp_overlap.task;
    hp_tell(HP_ON_MISUSE, NULL);
}

static void forget_misuse(const struct hp_call *call)
{
    (void)call;
    reporting_tasks = 0;
}

static void check_misuse_report(const struct hp_call *call)
{
    if (hp_overlap.has_second_release)
        return;
    if ((reporting_tasks != 0) != hp_now.is_misuse)
        hp_violation(HP_RULE_MISUSE,
                     hp_now.is_misuse ? "a call to hp_report_misuse" : "no report on a legal call",
                     hp_now.is_misuse ? "no report" : "a call to hp_report_misuse");
    forget_misuse(call);
}

/* Either of two releases that overlap may be the later. */
static void check_racing_releases(const struct hp_call *call)
{
    if (hp_overlap.has_second_release && !hp_is_power_of_two(reporting_tasks))
        hp_violation(HP_RULE_MISUSE, "a call to hp_report_misuse from one of the two releases",
                     reporting_tasks ? "one from each" : "no report");
    forget_misuse(call);
}

static bool misuse_applies(void)
{
    return hp_promises(HP_DETECTS_MISUSE);
}

const struct hp_rule_code hp_misuse_rule = {.applies = misuse_applies,
                                            .on = {[HP_ON_START] = forget_misuse,
                                                   [HP_ON_RETURN] = check_misuse_report,
                                                   [HP_ON_QUIET] = check_racing_releases}};
