/* Tries faults on a scratch copy of the sources, with the `heapproof` that is on PATH. */
#ifndef TOOLS_MUTANTS_TRIAL_H
#define TOOLS_MUTANTS_TRIAL_H

#include <stdbool.h>

#include "tools/mutants/faults.h"

struct trial {
    const char *allocator;
    int fuzz_seconds, jobs;
    char *tree;
};

/* Each of these says why, and returns false or NULL, if it could not do its job. */

/* Makes the copy, and checks that the fuzzer passes it as it is. */
bool trial_open(struct trial *trial);
void trial_close(struct trial *trial);

/* Every fault of the files that the allocator is compiled from. */
GPtrArray *trial_faults(const struct trial *trial);

bool trial_compile(const struct trial *trial, const struct fault *fault, bool *compiles);

/* `rule` is the one that the fuzzer saw broken, or NULL. */
bool trial_fuzz(const struct trial *trial, const struct fault *fault, char **rule);

/* Checks first that the function is proved as it is. */
bool trial_prove(const struct trial *trial, const struct fault *fault, bool *fails);

#endif
