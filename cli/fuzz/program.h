/* A finding as a C program. */
#ifndef CLI_FUZZ_PROGRAM_H
#define CLI_FUZZ_PROGRAM_H

#include "cli/fuzz/target.h"

/* What the program needs beyond the target's own settings, to get as far as its finding. */
struct program_settings {
    const char *off;
    const char *flag; /* for the compiler, or "" */
    bool unobserved;  /* `check` and `statistics` are not called */
};

/* `script` is the program's text. NULL after an error of the run. */
char *program_source(const struct target *target, const struct hp_program *program,
                     const json_t *finding, const char *script, struct program_settings settings);

#endif
