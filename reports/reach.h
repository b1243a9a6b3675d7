/* Whether a run's campaigns try all that an earlier one did. */
#ifndef REPORTS_REACH_H
#define REPORTS_REACH_H

#include "reports/results.h"

/* Sentences that say what the `earlier` campaign checked or tried and those of `results` do not.
 * A campaign counts if it passed or, with `or_failed`, ended in findings. */
GPtrArray *reach_lost(const json_t *results, const json_t *earlier, bool or_failed);

#endif
