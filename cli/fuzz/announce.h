/* Findings in the terminal. */
#ifndef CLI_FUZZ_ANNOUNCE_H
#define CLI_FUZZ_ANNOUNCE_H

#include "cli/fuzz/target.h"

/* How many causes the run has found in the target, apart from the known ones. */
unsigned announce_count(const struct target *target);
/* Prints those, each with its symptoms. Call last, as a later finding may join two of them. */
void announce_findings(const struct target *target);

#endif
