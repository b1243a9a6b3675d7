/* Where a block may be: aligned, in the heap's memory, and apart from all others. */
#ifndef HP_PLACEMENT_H
#define HP_PLACEMENT_H

#include "fuzz/harness/blocks.h"

/* No request above this can be served. */
size_t hp_capacity(void);
/* Finds and checks the address and size of a block that is new or resized. */
void hp_place_block(struct hp_block *block);
/* For a heap that moves blocks: finds and checks all but `except`, which may be NULL. */
void hp_follow_moves(const struct hp_block *except);
/* The widest stretch of the arena that holds no live block, or any that has `enough` bytes. */
size_t hp_widest_gap(size_t enough);

#endif
