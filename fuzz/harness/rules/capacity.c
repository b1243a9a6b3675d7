/* A pool serves as many blocks as its adapter says that it was made for. */
#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/setup.h"

static void check_capacity(const struct hp_call *call)
{
    size_t largest = call->bytes;
    if (call->way != HP_PLAINLY || !call->bytes || hp_call_was_special())
        return;
    for (size_t at = 0; at < hp_live.count; at++)
        largest = hp_live.blocks[at]->requested > largest ? hp_live.blocks[at]->requested : largest;
    hp_enter(NULL);
    size_t promised = hp_adapter.capacity(hp_now.heap, largest);
    hp_leave();
    if (hp_live.count < promised)
        hp_violation(
            HP_RULE_CAPACITY,
            hp_text("a block, as it was made for %zu of %s", promised, hp_bytes_text(largest)),
            hp_text("NULL, with %zu live", hp_live.count));
}

static bool capacity_applies(void)
{
    return hp_adapter.capacity;
}

const struct hp_rule_code hp_capacity_rule = {.applies = capacity_applies,
                                              .on = {[HP_ON_REFUSAL] = check_capacity}};
