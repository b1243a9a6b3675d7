#include "fuzz/harness/core/listing.h"

#include "fuzz/harness/core/arena.h"
#include "fuzz/harness/core/finding.h"
#include "fuzz/harness/core/setup.h"

#define MOST_ENTRIES 4000000U

static struct hp_listing listed;
static size_t listed_capacity;
static bool is_walking;

void hp_report_block(const void *payload, size_t usable_bytes, int in_use)
{
    if (!is_walking || !hp_now.depth)
        return;
    if (listed.count == MOST_ENTRIES) {
        hp_record_violation(HP_RULE_LISTING, "a list that ends", "millions of blocks");
        hp_escape();
    }
    if (listed.count == listed_capacity) {
        listed_capacity = 2 * listed_capacity + 64;
        listed.entries = hp_reallocate(listed.entries, listed_capacity, sizeof *listed.entries);
    }
    listed.entries[listed.count++] = (struct hp_entry){payload, usable_bytes, in_use != 0, false};
}

/* Shell's sort, which is quick on a list that is in order already, as most are. */
static void sort_entries(void)
{
    struct hp_entry *entries = listed.entries;
    size_t ordered = 1, stride = 1;
    while (ordered < listed.count && entries[ordered - 1].payload <= entries[ordered].payload)
        ordered++;
    while (stride < listed.count / 3)
        stride = 3 * stride + 1;
    for (; stride && ordered < listed.count; stride /= 3) {
        for (size_t next = stride; next < listed.count; next++) {
            struct hp_entry entry = entries[next];
            size_t at = next;
            for (; at >= stride && entries[at - stride].payload > entry.payload; at -= stride)
                entries[at] = entries[at - stride];
            entries[at] = entry;
        }
    }
}

struct hp_entry *hp_entry_at(const struct hp_listing *listing, const void *address)
{
    size_t below = 0;
    for (size_t above = listing->count; below < above;) {
        size_t middle = below + (above - below) / 2;
        if ((uintptr_t)listing->entries[middle].payload <= (uintptr_t)address)
            below = middle + 1;
        else
            above = middle;
    }
    struct hp_entry *entry = below ? &listing->entries[below - 1] : NULL;
    return entry && hp_lies_within(address, 0, entry->payload, entry->bytes) ? entry : NULL;
}

/* An aligned block may start anywhere in its entry, and one of no bytes need not have any. */
static void match_live_blocks(void)
{
    for (size_t at = 0; at < hp_live.count; at++) {
        const struct hp_block *block = hp_live.blocks[at];
        struct hp_entry *entry = hp_entry_at(&listed, block->address);
        if (entry && entry->is_used &&
            hp_lies_within(block->address, block->requested, entry->payload, entry->bytes))
            entry->is_live = true;
        else if (block->requested)
            listed.unlisted = block;
    }
}

static void add_up_entries(void)
{
    for (const struct hp_entry *entry = listed.entries;
         listed.count && entry < listed.entries + listed.count; entry++) {
        listed.live_count += entry->is_live;
        listed.live_bytes += entry->is_live ? entry->bytes : 0;
        if (entry->is_used)
            continue;
        listed.free_count++;
        listed.free_bytes += entry->bytes;
        listed.largest_free =
            entry->bytes > listed.largest_free ? entry->bytes : listed.largest_free;
    }
}

const struct hp_listing *hp_list_blocks(void)
{
    static unsigned calls_when_listed;
    if (!hp_adapter.walk || hp_setup.off[HP_RULE_LISTING] || hp_now.unobserved || hp_now.is_hurried)
        return NULL;
    if (calls_when_listed == hp_now.calls && !is_walking)
        return &listed;
    listed = (struct hp_listing){.entries = listed.entries};
    is_walking = true;
    hp_enter(NULL);
    hp_adapter.walk(hp_now.heap);
    hp_leave();
    is_walking = false;
    calls_when_listed = hp_now.calls;
    sort_entries();
    match_live_blocks();
    add_up_entries();
    return &listed;
}

const char *hp_entry_text(const struct hp_entry *entry)
{
    return hp_text("a %s block of %s at %s", entry->is_used ? "used" : "free",
                   hp_bytes_text(entry->bytes), hp_place(entry->payload));
}
