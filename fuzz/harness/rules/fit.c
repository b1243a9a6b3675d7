/* HP_BEST_FIT and HP_LOWEST_FIT, with the list from just before a request as the model. */
#include "fuzz/harness/core/arena.h"
#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/listing.h"
#include "fuzz/harness/core/setup.h"
#include "fuzz/harness/core/tasks.h"

static const struct hp_listing *before_request;
static struct hp_entry fitting; /* with no payload, if no free block is large enough */

static void choose_fit(const struct hp_call *call)
{
    fitting.payload = NULL;
    before_request =
        call->way == HP_PLAINLY && call->bytes && !hp_overlap.is_on ? hp_list_blocks() : NULL;
    for (size_t at = 0; before_request && at < before_request->count; at++) {
        const struct hp_entry *entry = &before_request->entries[at];
        if (!entry->is_used && entry->bytes >= call->bytes &&
            (!fitting.payload || (hp_promises(HP_BEST_FIT) && entry->bytes < fitting.bytes)))
            fitting = *entry;
    }
}

static bool is_bound_to_fit(const struct hp_call *call)
{
    return call->way == HP_PLAINLY && fitting.payload && !hp_call_was_special();
}

static void misfit(const char *seen)
{
    hp_violation(HP_RULE_FIT,
                 hp_text("the %s that is large enough: %s",
                         hp_promises(HP_BEST_FIT) ? "smallest" : "lowest", hp_entry_text(&fitting)),
                 seen);
}

static void check_fit_refusal(const struct hp_call *call)
{
    if (is_bound_to_fit(call))
        misfit("NULL");
}

/* A heap that merges as it searches may make a better block out of some that were too small. */
static void check_fit(const struct hp_call *call)
{
    if (!is_bound_to_fit(call))
        return;
    const uint8_t *address = call->block->address;
    const struct hp_entry *taken = hp_entry_at(before_request, address);
    bool is_right = hp_promises(HP_BEST_FIT)
                        ? taken && !taken->is_used && taken->bytes <= fitting.bytes
                        : (uintptr_t)address < (uintptr_t)fitting.payload + fitting.bytes;
    if (is_right)
        return;
    hp_blame(address);
    misfit(taken ? hp_entry_text(taken) : hp_text("a block at %s", hp_place(address)));
}

static bool fit_applies(void)
{
    return hp_promises(HP_BEST_FIT | HP_LOWEST_FIT) && !hp_setup.off[HP_RULE_LISTING];
}

const struct hp_rule_code hp_fit_rule = {.applies = fit_applies,
                                         .on = {[HP_ON_REQUEST] = choose_fit,
                                                [HP_ON_REFUSAL] = check_fit_refusal,
                                                [HP_ON_SERVED] = check_fit}};
