/* Finds, by rule, every small fault that could be put into the functions of a C file. Comments,
 * and so annotations, are never touched, and neither are strings or preprocessor lines. */
#ifndef TOOLS_MUTANTS_FAULTS_H
#define TOOLS_MUTANTS_FAULTS_H

#include <glib.h>

struct fault {
    char *id; /* FUNCTION-HASH; it lasts until the function's code changes */
    char *file, *function;
    unsigned line;
    const char *rule;
    size_t offset;
    char *before, *after; /* the text at `offset`, and what takes its place */
};

GPtrArray *faults_new(void);

/* Appends a struct fault for each place in `source` where a rule applies. */
void faults_find(GPtrArray *faults, const char *file, const char *source);

/* Puts them in an order that the seed decides, with the rules taking turns. */
void faults_shuffle(GPtrArray *faults, const char *seed);

char *fault_apply(const struct fault *fault, const char *source);

#endif
