/* No assertion fails. */
#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/setup.h"

void hp_report_failure(const char *what)
{
    hp_blame_caller();
    hp_blame_cause(what ? what : "");
    hp_excuse_misuse();
    hp_violation(HP_RULE_ASSERTION,
                 hp_now.is_misuse ? "a call to hp_report_misuse, and a return"
                                  : "no failed assertion",
                 what ? what : "a reported failure");
}

const struct hp_rule_code hp_assertion_rule = {0};
