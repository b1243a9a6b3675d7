/* What is to be proved: a built-in allocator, or a user's own files. A built-in file is named from
 * the workspace, and a user's by its absolute path. */
#ifndef CLI_PROVE_SUBJECT_H
#define CLI_PROVE_SUBJECT_H

#include "cli/prove/framac.h"

struct subject {
    char *name;
    bool own;
    GStrv operands, passed; /* as the user typed them, before and after `--` */
    GStrv shipped;          /* the sources that a compiler gets */
    GStrv included;         /* those, and their headers but for the system's */
    GStrv texts;            /* of the included files */
    GArray *choices;        /* see builtins.h */
    GStrv parsed;           /* the sources that Frama-C gets */
    GStrv flags;            /* see cppflags.h */
    char *flags_file;       /* the same, in the workspace */
    GStrv allocators;       /* the built-in ones whose headers a user's files include */
    bool uses_built_in;     /* so that the lines of proofs/trusted.txt apply */
};

/* Each gives NULL after an error of the run. */
struct subject *subject_built_in(struct run *run, struct workspace *workspace, const char *name);
struct subject *subject_own(struct run *run, struct workspace *workspace, GStrv files,
                            GStrv passed);
void subject_free(void *data);

/* Whether the file is one of the user's. */
bool subject_owns(const struct subject *subject, const char *file);

/* gcc, with the subject's flags. */
struct process *subject_compiler(const struct subject *subject, const struct workspace *workspace);

#endif
