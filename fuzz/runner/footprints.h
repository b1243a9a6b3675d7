/* Where the allocator went first in its latest call of each kind. The runner's build has a hook on
 * every edge, so even a finding that nothing caught in the act can name the allocator's function. */
#ifndef HP_FOOTPRINTS_H
#define HP_FOOTPRINTS_H

#include "fuzz/script/program.h"

#define HP_MOST_FOOTPRINTS 24
#define HP_LAST_FOOTPRINTS 4

struct hp_footprints {
    const char *call;
    unsigned serial;
    size_t count;
    uintptr_t sites[HP_MOST_FOOTPRINTS];
};

/* From now on, in this process and its children. */
void hp_footprints_start(void);
/* NULL if there has been no such call. */
const struct hp_footprints *hp_footprints_of(const char *call);
/* The edge that was taken so many before the very last one; or 0. */
uintptr_t hp_footprint_before(size_t count);

/* A set of edges, by a hash of their addresses. */
struct hp_edges {
    uint64_t bits[1024];
};

/* Runs the program. `lead` gets the edges that are taken before a step, and `all` every one. */
void hp_edges_of(const struct hp_program *program, size_t step, struct hp_edges *lead,
                 struct hp_edges *all);
bool hp_edges_within(const struct hp_edges *some, const struct hp_edges *all);

#endif
