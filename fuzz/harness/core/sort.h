/* Sorting blocks. AddressSanitizer's qsort costs more than the step that it would check. */
#ifndef HP_SORT_H
#define HP_SORT_H

#include "fuzz/harness/core/blocks.h"

enum hp_sort_key {
    HP_BY_PLACE,
    HP_BY_AGE
};

/* Under 1,024 blocks, it takes no memory. */
void hp_sort_blocks(struct hp_block **blocks, size_t count, enum hp_sort_key key);

#endif
