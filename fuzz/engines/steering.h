/* Keeps a campaign from spending its time on findings that it has already. A class of input, or an
 * operation, is left out of new inputs while it has wasted more than its share of the time. */
#ifndef HP_STEERING_H
#define HP_STEERING_H

#include "fuzz/harness/core/finding.h"

/* Around each input. `finding` is the known one that ended it, or NULL. */
void hp_steering_begin(void);
void hp_steering_end(const struct hp_finding *finding);

#endif
