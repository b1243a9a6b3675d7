/* Parses what Frama-C prints. */
#ifndef CLI_PROVE_WP_LOG_H
#define CLI_PROVE_WP_LOG_H

#include "reports/results.h"

/* {goals: [{name, status, prover, seconds}], smoke: [{name, passed}],
 *  warnings: [{file, line, text}], complete}
 * A goal's status is "proved", "timeout", "unknown", or "error" if a prover broke. `complete` tells
 * that WP's own totals are there and agree with the goals that were read. */
json_t *wp_log_parse(const char *text);

#endif
