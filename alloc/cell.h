/* The one type through which an allocator reads and writes its arena. */
#ifndef HEAPPROOF_CELL_H
#define HEAPPROOF_CELL_H

#include <stdint.h>

/* Callers store other types in the same memory, so the compiler must let a cell alias them. */
#if defined(__GNUC__) && !defined(__FRAMAC__)
typedef uint32_t __attribute__((may_alias)) heap_cell;
#else
typedef uint32_t heap_cell;
#endif

/* WP measures memory in items of any type, and takes two pointers with one address for the same.
 * If it saw cell 0 at an arena's address, it would find as many cells there as the arena has bytes.
 * So cells are located through cell 1, whose address it knows for no byte of the arena. */
/*@ logic integer address(void *pointer) = (uintptr_t)pointer;
    logic integer cells_address(heap_cell *cells) = (uintptr_t)(cells + 1) - sizeof(heap_cell);
    logic heap_cell *cells_at(integer at) = (heap_cell *)(uintptr_t)(at + sizeof(heap_cell)) - 1;

    predicate same_memory(heap_cell *cells, char *bytes) = \base_addr(cells) == \base_addr(bytes) &&
        \forall integer n; \valid(bytes + (0 .. sizeof(heap_cell) * n - 1)) ==>
            \valid(cells + (0 .. n - 1)); */

#endif
