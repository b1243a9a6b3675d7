/* The one step loop, which every engine, replay and the shrinker enter. */
#ifndef HP_LOOP_H
#define HP_LOOP_H

#include "fuzz/harness/finding.h"

/* Runs a program that the dialect accepts. Returns its finding, or NULL. A fatal finding does not
 * return: see hp_now.last_words. */
const struct hp_finding *hp_run(const struct hp_program *program);

#endif
