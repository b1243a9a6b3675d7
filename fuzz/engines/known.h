/* Findings that a run goes on past. They are given as inputs and found again in this very build, so
 * no signature has to stay the same from one build to the next. */
#ifndef HP_KNOWN_H
#define HP_KNOWN_H

#include "fuzz/harness/finding.h"

void hp_known_load(void);
/* Whether the finding is a known one, or its rule is switched off. */
bool hp_is_ignored(const struct hp_finding *finding);
/* Whether going on past them takes a second process. */
bool hp_known_need_isolation(void);

#endif
