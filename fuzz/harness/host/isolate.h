/* Runs an input in a process of its own, so that even a fatal finding comes back. */
#ifndef HP_ISOLATE_H
#define HP_ISOLATE_H

#include "fuzz/harness/core/finding.h"

/* The part of the limit on a call that the harness's own trials get, so that an allocator that
 * hangs does not hold up each of them. */
#define HP_PATIENCE 0.1

enum hp_isolation {
    HP_QUIETLY,       /* dies at once, with nothing printed: for the shrinker */
    HP_WITH_REPORT,   /* lets the sanitizer print its report */
    HP_WITH_COVERAGE, /* quietly, and hands the engine's counters back unless there is a finding */
};

/* Returns the finding, which lasts until the next call, or NULL. */
const struct hp_finding *hp_run_isolated(const struct hp_program *program, enum hp_isolation how);

/* The same with coverage, in a process that is kept for the next input unless this one kills it.
 * That survives most fatal findings, but does not have all their details. It keeps the settings
 * that were in force at the first call. */
const struct hp_finding *hp_run_in_worker(const struct hp_program *program);

/* Makes the engine forget what has been reached since it handed over the input. */
void hp_coverage_clear(void);

/* Zeroed memory in which such a process can leave an answer. */
void *hp_shared_memory(size_t bytes);

#endif
