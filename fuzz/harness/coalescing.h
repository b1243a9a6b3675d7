/* HP_COALESCES: the emptied heap against a fresh one. */
#ifndef HP_COALESCING_H
#define HP_COALESCING_H

#include <heapproof.h>

#include "fuzz/script/program.h"

struct hp_room {
    size_t largest; /* request that is served */
    struct hp_statistics statistics;
};

/* Call on an open heap with no live block. */
struct hp_room hp_measure_room(void);

/* Call on a closed heap, with the room that it had once it was empty. The fresh
 * heap is measured only now, so that the steps are the first thing that the allocator sees. */
void hp_check_coalescing(const struct hp_program *program, struct hp_room emptied);

#endif
