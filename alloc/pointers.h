/* The pointer layer: the only casts between pointers.
 *
 * WP gives each type a memory of its own and knows nothing of addresses, so it cannot follow these
 * three lines. Their `ensures` clauses say that memory is flat; proofs/trusted.txt lists them. */
#ifndef HEAPPROOF_POINTERS_H
#define HEAPPROOF_POINTERS_H

#include <stddef.h>

#include "cell.h"

/*@ assigns \nothing;
    ensures as_number: \result == address(pointer); */
static inline uintptr_t address_of(const void *pointer)
{
    return (uintptr_t)pointer;
}

/* The cells that start `skip` bytes into an arena. */
/*@ requires inside: \valid((char *)arena + (0 .. skip));
    requires aligned: (address(arena) + skip) % sizeof(heap_cell) == 0;
    assigns \nothing;
    ensures same_memory: same_memory(\result, (char *)arena + skip);
    ensures flat: \result == cells_at(address(arena) + skip) &&
        cells_address(\result) == address(arena) + skip; */
static inline heap_cell *cells_from(void *arena, size_t skip)
{
    return (heap_cell *)(void *)((char *)arena + skip);
}

/* A pointer to a cell, or just past the last one, as a caller sees it. */
/*@ requires inside: \valid(cells + (0 .. index - 1));
    assigns \nothing;
    ensures flat: address(\result) == cells_address(cells) + sizeof(heap_cell) * index; */
static inline void *pointer_to(heap_cell *cells, size_t index)
{
    return cells + index;
}

#endif
