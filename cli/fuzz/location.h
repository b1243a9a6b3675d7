/* Where in the sources a finding is. */
#ifndef CLI_FUZZ_LOCATION_H
#define CLI_FUZZ_LOCATION_H

#include "cli/fuzz/runner.h"

/* Gives the finding its `location` and `entry`, as far as the reply's addresses tell. Returns the
 * function in which it was caught, before inlining is undone and as the linker names it; or "". */
char *location_add(json_t *finding, const struct target *target, const struct reply *reply);
/* For each moment of the reply, where its call was interrupted; or null. */
json_t *location_interruptions(const struct target *target, const struct reply *reply);

#endif
