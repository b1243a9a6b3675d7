/* `walk` lists no more used blocks than the live ones and the heap's own. Those are counted, and not
 * known by their places, since a sentinel may move. */
#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/listing.h"
#include "fuzz/harness/core/setup.h"

#define REMEMBERED_OWN_BLOCKS 64

static struct {
    bool are_known;
    size_t count;
    const uint8_t *places[REMEMBERED_OWN_BLOCKS];
} own_blocks;

static void forget_own_blocks(const struct hp_call *call)
{
    (void)call;
    own_blocks.are_known = false;
}

static bool was_own(const struct hp_entry *entry)
{
    for (size_t at = 0; at < own_blocks.count && at < REMEMBERED_OWN_BLOCKS; at++)
        if (own_blocks.places[at] == entry->payload)
            return true;
    return false;
}

static void check_for_leaks(const struct hp_call *call)
{
    (void)call;
    const struct hp_listing *listing = hp_list_blocks();
    const struct hp_entry *suspect = NULL;
    size_t count = 0;
    /* A heap that sets itself up on first use lists nothing until then. */
    if (!listing || !listing->count || listing->unlisted)
        return;
    for (const struct hp_entry *entry = listing->entries; entry < listing->entries + listing->count;
         entry++) {
        if (!entry->is_used || entry->is_live)
            continue;
        if (!own_blocks.are_known && count < REMEMBERED_OWN_BLOCKS)
            own_blocks.places[count] = entry->payload;
        suspect = suspect && !was_own(suspect) ? suspect : entry;
        count++;
    }
    size_t allowed = own_blocks.are_known ? own_blocks.count : count;
    own_blocks.are_known = true;
    own_blocks.count = count > allowed ? count : allowed;
    if (count <= allowed)
        return;
    hp_blame(suspect->payload);
    hp_violation(
        HP_RULE_LEAK,
        allowed ? hp_text("no used block but the live ones, and the %zu that the heap had itself",
                          allowed)
                : "no used block but the live ones",
        hp_entry_text(suspect));
}

static bool leak_applies(void)
{
    return hp_adapter.walk && !hp_setup.off[HP_RULE_LISTING];
}

const struct hp_rule_code hp_leak_rule = {.applies = leak_applies,
                                          .on = {[HP_ON_START] = forget_own_blocks,
                                                 [HP_ON_MEMORY] = forget_own_blocks,
                                                 [HP_ON_STEP] = check_for_leaks}};
