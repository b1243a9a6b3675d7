/* Finding the largest request that is served, with real requests. */
#ifndef HP_SEARCH_H
#define HP_SEARCH_H

#include "fuzz/harness/core/platform.h"

/* What happens within a step that has `largest` in it, for those who spell such steps out. */
enum hp_search_event {
    HP_OPENED_HEAP,
    HP_PROBED,         /* a request of `bytes` */
    HP_RELEASED_PROBE, /* and its end, if it was served */
    HP_SETTLED_SIZE    /* operand `at` has come to `bytes` */
};
extern void (*hp_witness)(enum hp_search_event event, size_t at, size_t bytes);

static inline void hp_tell_witness(enum hp_search_event event, size_t at, size_t bytes)
{
    if (hp_witness)
        hp_witness(event, at, bytes);
}

/* Whether the request is served; the block is given straight back. Each of these needs HP_SEARCHES,
 * or else a heap with no live block. */
bool hp_probe(size_t bytes);
/* By bisection; 0 if no request is served. */
size_t hp_largest(void);
struct hp_room hp_measure_room(void);

#endif
