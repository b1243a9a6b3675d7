/* HP_REUSES_FREED: straight after a block is released, a request of its size is served. */
#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/setup.h"

static struct {
    size_t in_call, next;
} reusable;

static void forget_reusable(const struct hp_call *call)
{
    (void)call;
    reusable.in_call = reusable.next = 0;
}

static void age_reusable(const struct hp_call *call)
{
    (void)call;
    reusable.in_call = reusable.next;
    reusable.next = 0;
}

static void note_reusable(const struct hp_call *call)
{
    reusable.next = call->way == HP_PLAINLY && !hp_call_was_special() ? call->bytes : 0;
}

static void check_reuse(const struct hp_call *call)
{
    if (call->way == HP_PLAINLY && call->bytes && call->bytes == reusable.in_call &&
        !hp_call_was_special())
        hp_violation(
            HP_RULE_REUSE,
            hp_text("a block of %s, as one has just been released", hp_bytes_text(call->bytes)),
            "NULL");
}

static bool reuse_applies(void)
{
    return hp_promises(HP_REUSES_FREED);
}

const struct hp_rule_code hp_reuse_rule = {.applies = reuse_applies,
                                           .on = {[HP_ON_START] = forget_reusable,
                                                  [HP_ON_RETURN] = age_reusable,
                                                  [HP_ON_ENDED] = note_reusable,
                                                  [HP_ON_REFUSAL] = check_reuse}};
