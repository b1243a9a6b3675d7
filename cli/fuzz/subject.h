/* Compiles the allocator under test, as against the harness. */
#ifndef CLI_FUZZ_SUBJECT_H
#define CLI_FUZZ_SUBJECT_H

#include "cli/fuzz/plan.h"

/* Its objects, and the user's libraries, for one program. */
void subject_plan(struct build *build, struct process *link, enum flavour flavour);
/* The files that constants are read from. */
void subject_plan_assembly(struct build *build);
/* Those in which its static arrays are looked for. */
void subject_plan_survey(struct build *build, guint source, const char *preprocessed);
/* Changes the LLVM assembly that a stage has left. False after an error. */
bool subject_edit(const struct build *build, enum stage ended);

/* The source that an object of the runner was compiled from, as typed; or NULL. */
const char *subject_source_of(const struct target *target, const char *object);
/* What the user calls a file that the linker has named. */
char *subject_given_name(const struct target *target, const char *file);

#endif
