/* For callers that are proved: the way to a block that WP can follow. It cannot follow a cast from
 * `void *`, since it keeps each type's memory apart. No allocator needs this file. */
#ifndef HEAPPROOF_CELLS_OF_H
#define HEAPPROOF_CELLS_OF_H

#include <stddef.h>

#include "cell.h"

/* The same address as `block`, which lies in the heap whose cells start at `cells`. */
/*@ requires inside: address(block) >= cells_address(cells);
    assigns \nothing;
    ensures same_address: \result ==
        cells + (address(block) - cells_address(cells)) / sizeof(heap_cell); */
static inline heap_cell *cells_of(heap_cell *cells, const void *block)
{
    uintptr_t at = (uintptr_t)block, second = (uintptr_t)(cells + 1);
    return at < second ? cells : cells + 1 + (at - second) / sizeof(heap_cell);
}

#endif
