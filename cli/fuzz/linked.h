/* What the linker's map says of the allocator's files. */
#ifndef CLI_FUZZ_LINKED_H
#define CLI_FUZZ_LINKED_H

#include "cli/fuzz/target.h"

/* Fills in the target's members that come from the linker, and names any code that no sanitizer
 * watches. Call once the runner is built. */
bool linked_survey(struct target *target);

#endif
