/* The fuzzing half of `heapproof verify`. */
#ifndef CLI_FUZZ_FUZZ_H
#define CLI_FUZZ_FUZZ_H

#include "cli/run.h"

/* Runs both engines on a built-in allocator, for `seconds` each. */
void fuzz_verify(struct run *run, const char *name, unsigned seconds);

#endif
