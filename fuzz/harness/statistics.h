/* Reads the allocator's statistics after every call, and holds them to what the calls imply. */
#ifndef HP_STATISTICS_H
#define HP_STATISTICS_H

#include <heapproof.h>
#include <stdbool.h>
#include <stddef.h>

void hp_statistics_start(void);
/* `may_overshoot`: the call may have held more for a moment than it does now. */
void hp_statistics_after_change(bool may_overshoot);
/* After a call to `allocate` that gave a block. */
void hp_statistics_after_serving(size_t bytes);
enum hp_refusal {
    HP_OF_PLAIN_REQUEST,
    HP_OF_RESIZE,
    HP_OF_OTHER_CALL
};
void hp_statistics_after_refusal(size_t bytes, enum hp_refusal refusal);

struct hp_statistics hp_statistics_latest(void);
/* Both are from the end of a search for the largest request, by when a heap that puts off merging
 * has done it. */
void hp_statistics_compare(struct hp_statistics emptied, struct hp_statistics fresh);

#endif
