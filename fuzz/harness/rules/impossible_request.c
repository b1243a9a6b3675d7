/* A request for more than the heap can hold is refused. */
#include "fuzz/harness/core/arena.h"
#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/setup.h"

static void check_possible(const struct hp_call *call)
{
    if (!call->wraps && call->bytes <= hp_capacity())
        return;
    hp_blame(call->reference);
    hp_violation(HP_RULE_IMPOSSIBLE_REQUEST,
                 call->wraps
                     ? "NULL, as count * size does not fit in a size_t"
                     : hp_text("NULL, as %zu bytes are more than the heap can hold", call->bytes),
                 hp_text("a block at %s", hp_place(call->reference)));
}

const struct hp_rule_code hp_impossible_request_rule = {.on = {[HP_ON_ANSWER] = check_possible}};
