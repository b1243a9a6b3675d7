/* Where a bins heap can be damaged, and damage that takes several cells to agree. */
#ifndef HP_BINS_DAMAGE_H
#define HP_BINS_DAMAGE_H

#include <stdint.h>

/* `used` and `fenced`; from the lowest block, each header, and for a free block its links, its last
 * cell, its bin and that bin's cell of the bitmap; then every cell from 0 to the last bin. */
uint32_t *bins_record_cell(uint32_t index);

/* For a live block, round and round: its header, the header above, the last cell of a free block
 * above, and the last cell and the header of one below. Its header stands for those it lacks. */
uint32_t *bins_cell_beside(uint32_t block, uint64_t index);

/* Takes one free block out of its bin, and links in a false one after another, with every link in
 * agreement. Then judges the walker. `dropped` and `after` count the free blocks by address, from
 * 1. The false one is at `word`. With 0 for `dropped` or `after`, that half is left out, as is a
 * false block in a gap. */
void bins_relink(uint64_t dropped, uint64_t after, uint64_t word);

/* The same, but the block that is taken out is itself linked in, whatever bin that puts it in. */
void bins_misfile(uint64_t moved, uint64_t after);

#endif
