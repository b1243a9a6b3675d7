/* Checks the words that name a target, and explains the usual mistakes. */
#ifndef CLI_FUZZ_OPERANDS_H
#define CLI_FUZZ_OPERANDS_H

#include "cli/fuzz/target.h"

/* Sets target->built_in and target->has_cxx. A mistake is a misuse of the run. */
bool operands_check(struct target *target);

#endif
