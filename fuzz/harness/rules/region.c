/* A block lies where hp_expect_within has said. */
#include "fuzz/harness/core/arena.h"
#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/setup.h"

static void check_region(const struct hp_call *call)
{
    const struct hp_block *block = call->block;
    if (!hp_expected.region || !block->size ||
        hp_lies_within(block->address, block->size, hp_expected.region, hp_expected.region_bytes))
        return;
    hp_blame(block->address);
    hp_violation(HP_RULE_REGION,
                 hp_text("a block within the %s at %s", hp_bytes_text(hp_expected.region_bytes),
                         hp_place(hp_expected.region)),
                 hp_text("%s at %s", hp_bytes_text(block->size), hp_place(block->address)));
}

/* No field of the adapter says whether it pins requests, so this is not listed as checked. */

static bool region_applies(void)
{
    return false;
}

const struct hp_rule_code hp_region_rule = {
    .applies = region_applies, .always_listens = true, .on = {[HP_ON_PLACED] = check_region}};
