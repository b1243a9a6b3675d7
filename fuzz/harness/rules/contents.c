/* Live blocks keep their contents. */
#include "fuzz/harness/core/contents.h"

#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/setup.h"

static void check_contents(const struct hp_call *call)
{
    (void)call;
    hp_contents_check_all();
}

static bool contents_applies(void)
{
    return !hp_setup.is_untouched;
}

const struct hp_rule_code hp_contents_rule = {.applies = contents_applies,
                                              .on = {[HP_ON_STEP] = check_contents}};
