/* The compiler flags that a user gives for a proof. */
#ifndef CLI_PROVE_CPPFLAGS_H
#define CLI_PROVE_CPPFLAGS_H

#include "cli/run.h"

/* Those for the preprocessor, each as one word and with absolute paths. Flags that cannot change
 * what the code means are left out. NULL, after an error of the run, for any other. */
GStrv cppflags_choose(struct run *run, GStrv given);

/* The macros that chosen flags set or unset. */
GStrv cppflags_macros(GStrv chosen);

/* Chosen flags as the text of a file that gcc reads when given @FILE. */
char *cppflags_as_file(GStrv chosen);

#endif
