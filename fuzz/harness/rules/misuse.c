/* HP_DETECTS_MISUSE: each illegal release is reported, and nothing else. */
#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/setup.h"

static bool is_misuse_reported;

void hp_report_misuse(void)
{
    is_misuse_reported = true;
}

static void forget_misuse(const struct hp_call *call)
{
    (void)call;
    is_misuse_reported = false;
}

static void check_misuse_report(const struct hp_call *call)
{
    if (is_misuse_reported != hp_now.is_misuse)
        hp_violation(HP_RULE_MISUSE,
                     hp_now.is_misuse ? "a call to hp_report_misuse" : "no report on a legal call",
                     hp_now.is_misuse ? "no report" : "a call to hp_report_misuse");
    forget_misuse(call);
}

static bool misuse_applies(void)
{
    return hp_promises(HP_DETECTS_MISUSE);
}

const struct hp_rule_code hp_misuse_rule = {
    .applies = misuse_applies,
    .on = {[HP_ON_START] = forget_misuse, [HP_ON_RETURN] = check_misuse_report}};
