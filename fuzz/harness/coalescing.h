/* HP_COALESCES: the emptied heap against a fresh one. */
#ifndef HP_COALESCING_H
#define HP_COALESCING_H

#include "fuzz/script/program.h"

/* Call on a closed heap, with the largest request that it served once it was empty. The fresh
 * heap is measured only now, so that the steps are the first thing that the allocator sees. */
void hp_check_coalescing(const struct hp_program *program, size_t largest_when_emptied);

#endif
