/* The blocks that `walk` lists lie in the heap's memory and apart, and each live block is in a used one. */
#include "fuzz/harness/core/listing.h"

#include "fuzz/harness/core/arena.h"
#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/setup.h"
#include "fuzz/harness/core/tasks.h"

static void wrong_listing(const void *offender, const char *expected, const char *seen,
                          const char *kind)
{
    hp_blame(offender);
    hp_blame_cause(kind);
    hp_violation(HP_RULE_LISTING, expected, seen);
}

static void check_listing(const struct hp_call *call)
{
    (void)call;
    const struct hp_listing *listing = hp_list_blocks();
    const struct hp_entry *below = NULL;
    for (size_t at = 0; listing && at < listing->count; at++) {
        const struct hp_entry *entry = &listing->entries[at];
        if (!entry->bytes)
            continue;
        if (!hp_is_heap_memory(entry->payload, entry->bytes))
            wrong_listing(entry->payload, "every listed block inside the heap's memory",
                          hp_entry_text(entry), "outside");
        if (below && (size_t)(entry->payload - below->payload) < below->bytes)
            wrong_listing(entry->payload, hp_text("a block apart from %s", hp_entry_text(below)),
                          hp_entry_text(entry), "overlapping");
        below = entry;
    }
    /* Blocks may have been served since the list was made. */
    if (!listing || !listing->unlisted || hp_overlap.is_on)
        return;
    const struct hp_entry *entry = hp_entry_at(listing, listing->unlisted->address);
    wrong_listing(listing->unlisted->address,
                  hp_text("a used block that holds %s", hp_block_text(listing->unlisted)),
                  entry ? hp_entry_text(entry) : "nothing listed there", "missing");
}

static bool listing_applies(void)
{
    return hp_adapter.walk;
}

const struct hp_rule_code hp_listing_rule = {
    .applies = listing_applies, .on = {[HP_ON_WALK] = check_listing, [HP_ON_STEP] = check_listing}};
