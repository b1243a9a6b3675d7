/* A finding as a C program. */
#ifndef CLI_FUZZ_PROGRAM_H
#define CLI_FUZZ_PROGRAM_H

#include "cli/fuzz/target.h"

/* `script` is the program's text. NULL after an error of the run. */
char *program_source(const struct target *target, const struct hp_program *program,
                     const json_t *finding, const char *script);

#endif
