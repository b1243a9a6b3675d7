/* A block's usable size covers its request, and all of it is the caller's. */
#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/setup.h"

static void check_usable_size(const struct hp_call *call)
{
    struct hp_block *block = call->block;
    hp_enter(NULL);
    size_t usable = hp_adapter.usable_size(hp_now.heap, block->reference);
    hp_leave();
    if (usable > block->requested)
        hp_claim(block, usable);
    if (usable < block->requested) {
        hp_blame(block->address);
        hp_violation(HP_RULE_USABLE_SIZE, hp_text("at least %s", hp_bytes_text(block->requested)),
                     hp_text("%zu", usable));
    }
}

static bool usable_size_applies(void)
{
    return hp_adapter.usable_size;
}

const struct hp_rule_code hp_usable_size_rule = {.applies = usable_size_applies,
                                                 .on = {[HP_ON_PLACED] = check_usable_size}};
