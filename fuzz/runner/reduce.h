/* Shrinks a failing input against the real allocator, in another process. */
#ifndef HP_REDUCE_H
#define HP_REDUCE_H

#include "fuzz/harness/core/finding.h"

/* Leaves the program as it is if it gives no new finding. */
void hp_reduce(struct hp_program *program);

/* Shrinks on, now also into known findings, as long as the same rule breaks in the same words.
 * Returns the finding at which that ends. */
struct hp_finding hp_plainest_likeness(const struct hp_program *program,
                                       const struct hp_finding *finding);

#endif
