/* Clues to a finding's cause. Findings that have a clue in common are reported as one. */
#ifndef HP_CLUES_H
#define HP_CLUES_H

#include "fuzz/harness/core/finding.h"

/* Records the clues, the classes of input that the finding needs, and for undefined behaviour the
 * checks that fail at its site. */
void hp_record_clues(const struct hp_program *program, const struct hp_finding *finding);

#endif
