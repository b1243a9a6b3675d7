/* The clues by which findings are grouped: those that the runner has found by running variants of
 * the steps, and those that the source gives. */
#ifndef CLI_FUZZ_CLUES_H
#define CLI_FUZZ_CLUES_H

#include "cli/fuzz/runner.h"

/* Gives a finding, which has its location, its `clues`; and undefined behaviour its `site`. */
void clues_add(json_t *finding, const struct reply *reply);
/* Makes `rare` a symptom of `ordinary`, which has the same id, and of nothing else. */
void clues_defer(json_t *rare, json_t *ordinary);

#endif
