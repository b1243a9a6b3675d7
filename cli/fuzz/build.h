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

/* For a file that the runner was linked from: the source that it was compiled from, or NULL; and
 * its name as the user would know it. */
const char *build_source_of(const struct target *target, const char *object);
char *build_given_name(const struct target *target, const char *file);

#endif
