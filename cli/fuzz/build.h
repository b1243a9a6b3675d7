/* Builds a target's programs. Only the allocator is instrumented; the harness is compiled once,
 * optimised, and kept in the cache. */
#ifndef CLI_FUZZ_BUILD_H
#define CLI_FUZZ_BUILD_H

#include "cli/fuzz/target.h"

#define BUILD_AFL_MUTATOR "mutator.so"

/* Builds those of the flavours in the bit mask that are not built yet. */
bool build_target(struct target *target, unsigned flavours);

/* Chooses the static variables that later builds misplace: see misplace.h. */
bool build_choose_misplaced(struct target *target);

#endif
