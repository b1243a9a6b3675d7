/* Runs a whole input, for every engine, replay and the shrinker. */
#ifndef HP_RUN_H
#define HP_RUN_H

#include "fuzz/harness/core/finding.h"

/* Runs a program that the dialect accepts. Returns its finding, or NULL. A fatal finding does not
 * return: see hp_now.last_words. */
const struct hp_finding *hp_run(const struct hp_program *program);

/* Records a finding from a signal handler or a sanitizer's hook, which goes on to die. In a
 * process that survives, `can_escape` ends only the input. */
void hp_fatal_violation(enum hp_rule rule, const char *expected, const char *seen, bool can_escape);

#endif
