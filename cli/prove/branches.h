/* Finds code that another compiler, target or optimisation level would read differently. Frama-C
 * proves one reading, and no number of trial compilations covers every macro that a build may set. */
#ifndef CLI_PROVE_BRANCHES_H
#define CLI_PROVE_BRANCHES_H

#include <glib.h>

struct branch {
    const char *file;
    unsigned line;
    char *macro; /* what the code depends on */
};

/* An array of struct branch. `texts` are those of `files`, which are all that the sources include
 * but the system's headers. `decided` names the macros that the command line sets or unsets. */
GArray *branches_find(GStrv files, GStrv texts, GStrv decided);

#endif
