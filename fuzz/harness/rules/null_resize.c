/* HP_RESIZE_NULL_ALLOCATES: a resize of NULL is refused only if `allocate` refuses too. */
#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/search.h"
#include "fuzz/harness/core/setup.h"

static void check_null_resize(const struct hp_call *call)
{
    if (call->way != HP_FROM_NULL || !call->bytes || hp_call_was_special())
        return;
    /* A heap that cannot take the block back keeps it. */
    bool is_served = hp_tries(HP_SEARCHES)
                         ? hp_probe(call->bytes)
                         : hp_allocate((struct hp_request){.size = call->bytes}) != NULL;
    hp_now.call = "resize";
    if (is_served)
        hp_violation(HP_RULE_NULL_RESIZE, hp_text("a block of %s", hp_bytes_text(call->bytes)),
                     "NULL, although `allocate` gave one straight afterwards");
}

static bool null_resize_applies(void)
{
    return hp_has_trait(HP_RESIZE_NULL_ALLOCATES);
}

const struct hp_rule_code hp_null_resize_rule = {.applies = null_resize_applies,
                                                 .on = {[HP_ON_REFUSAL] = check_null_resize}};
