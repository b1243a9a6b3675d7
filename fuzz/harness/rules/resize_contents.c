/* A resize keeps the bytes that both sizes have. */
#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/contents.h"
#include "fuzz/harness/core/setup.h"

static void check_kept(const struct hp_call *call)
{
    if (call->kept)
        hp_contents_check(call->block, call->kept, HP_RULE_RESIZE_CONTENTS);
}

static bool resize_contents_applies(void)
{
    return hp_adapter.resize && !hp_setup.is_untouched;
}

const struct hp_rule_code hp_resize_contents_rule = {.applies = resize_contents_applies,
                                                     .always_listens = true,
                                                     .on = {[HP_ON_SERVED] = check_kept}};
