/* When a block may end, and the ways to end several at once. */
#ifndef HP_LIFETIMES_H
#define HP_LIFETIMES_H

#include "fuzz/harness/core/blocks.h"

#define HP_MOST_MARKS 16

/* How many stand. */
extern size_t hp_mark_count;

/* Why the caller may not release or resize this live block now; or NULL. */
const char *hp_reason_to_keep(const struct hp_block *block);
/* Releases every n-th block that may be released, counting by age; from a stack or a queue, as many
 * from its end. Returns how many. */
size_t hp_release_every(size_t n);

/* One more than HP_MOST_MARKS may stand for a moment. */
void hp_set_mark(void);
/* To the mark with this many below it, which still stands afterwards. Returns the blocks ended. */
size_t hp_rewind_to(size_t below);
size_t hp_reset_heap(void);
/* Ends every block that can end, and every mark. */
void hp_end_all_blocks(void);

#endif
