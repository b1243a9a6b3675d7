/* HP_RETURNS_BACKING: a heap that is destroyed, or was never made, holds nothing from malloc or new. */
#include "fuzz/harness/core/backing.h"
#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/setup.h"

static void check_backing_is_returned(const struct hp_call *call)
{
    (void)call;
    if (!hp_backing.count)
        return;
    const struct hp_chunk *chunk = hp_backing.chunks;
    hp_violation(
        HP_RULE_BACKING_LEAK,
        hp_now.heap ? "all given back after destroy" : "all given back when init declines",
        hp_text("%s from %s%s", hp_bytes_text(chunk->bytes),
                chunk->step ? hp_text("step %zu", chunk->step) : "init",
                hp_backing.count > 1 ? hp_text(", and %zu more", hp_backing.count - 1) : ""));
}

static bool backing_leak_applies(void)
{
    return hp_promises(HP_RETURNS_BACKING);
}

const struct hp_rule_code hp_backing_leak_rule = {
    .applies = backing_leak_applies, .on = {[HP_ON_CLOSED] = check_backing_is_returned}};
