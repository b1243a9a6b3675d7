/* Going back from what a hurried run has found to the step that did it. */
#ifndef HP_RETRACE_H
#define HP_RETRACE_H

#include "fuzz/harness/core/finding.h"

/* Takes what the latest run of the program has found. Slows hp_pace down around the first step that
 * breaks a rule, and returns the finding at that pace. */
struct hp_finding hp_retrace(const struct hp_program *program, struct hp_finding finding);

#endif
