/* What a verdict does not cover. */
#ifndef REPORTS_GAPS_H
#define REPORTS_GAPS_H

#include "reports/results.h"

/* As sentences. */
GPtrArray *gaps_of(const json_t *results);

#endif
