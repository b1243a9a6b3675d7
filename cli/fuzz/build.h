/* Builds a target's programs. Only the allocator is instrumented; the harness is compiled once,
 * optimised, and kept in the cache. */
#ifndef CLI_FUZZ_BUILD_H
#define CLI_FUZZ_BUILD_H

#include "cli/fuzz/target.h"

#define BUILD_AFL_MUTATOR "mutator.so"

/* Builds those of the flavours in the bit mask that are not built yet. */
bool build_target(struct target *target, unsigned flavours);
/* In the target's scratch folder. */
const char *build_program_name(enum flavour flavour);

#endif
