/* Damage to a boundary-tag heap that takes several cells to agree, which chance would not find. */
#ifndef HP_TAG_FORGERY_H
#define HP_TAG_FORGERY_H

#include "fuzz/harness/core/blocks.h"

/* Takes one block off the free list and puts a false one on it, with every link in agreement, and
 * judges the walker. `dropped` and `after` count along the list from its head, which is 0. The
 * false block is at `word`. With 0 for `dropped` or `word`, that half is left out. */
void tag_relink(uint64_t dropped, uint64_t after, uint64_t word);

/* Writes the tags of a live block inside a real one, with one cell of the four flipped by `mask`,
 * and releases it. That must be reported as misuse. */
void tag_forge(const struct hp_block *block, uint64_t flaw, uint32_t mask);

#endif
