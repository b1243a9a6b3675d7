/* Says why a build failed, and what to do, for the failures that newcomers meet. */
#ifndef CLI_FUZZ_MISTAKES_H
#define CLI_FUZZ_MISTAKES_H

#include "cli/fuzz/target.h"

/* Records an error of the run for a compiler or a linker that has failed. */
void mistakes_explain(const struct target *target, const struct process *process);

#endif
