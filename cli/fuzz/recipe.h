/* The shell command that builds a finding's C program. */
#ifndef CLI_FUZZ_RECIPE_H
#define CLI_FUZZ_RECIPE_H

#include "cli/fuzz/target.h"

/* `flag` is one more for the compiler, or "". */
char *recipe_for(const struct target *target, const json_t *finding, const char *flag);

#endif
