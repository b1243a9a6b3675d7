/* The heap's own list of its blocks, from `walk`. */
#ifndef HP_LISTING_H
#define HP_LISTING_H

#include "fuzz/harness/core/blocks.h"

struct hp_entry {
    const uint8_t *payload;
    size_t bytes;
    bool is_used;
    bool is_live; /* it is used, and holds a block of the caller's */
};

struct hp_listing {
    struct hp_entry *entries; /* by address */
    size_t count;
    size_t free_count, free_bytes, largest_free;
    size_t live_count, live_bytes;
    const struct hp_block *unlisted; /* a live block that no used entry holds, or NULL */
};

/* As the heap is now; it is walked again only after a call. NULL if it is not to be walked. */
const struct hp_listing *hp_list_blocks(void);
/* The entry in which, or at whose very end, the address lies; or NULL. */
struct hp_entry *hp_entry_at(const struct hp_listing *listing, const void *address);
const char *hp_entry_text(const struct hp_entry *entry);

#endif
