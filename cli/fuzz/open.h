/* From what the user typed to a target that is built and described. */
#ifndef CLI_FUZZ_OPEN_H
#define CLI_FUZZ_OPEN_H

#include "cli/fuzz/target.h"

/* Builds the runner and the flavours in the bit mask `also`, and reads the adapter. On failure
 * records an error of the run and returns NULL. */
struct target *target_open(struct run *run, GStrv operands, GStrv flags,
                           const struct target_options *options, unsigned also);

#endif
