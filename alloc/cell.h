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

/*@ logic integer address(void *pointer) = (uintptr_t)pointer;
    logic integer cells_address(heap_cell *cells) = (uintptr_t)cells; */

#endif
