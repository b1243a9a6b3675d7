/* What is known of each property of each allocator. */
#ifndef REPORTS_MATRIX_H
#define REPORTS_MATRIX_H

#include "reports/results.h"

struct cell {
    bool failed, known_failure;
    bool proved; /* on every machine model that was tried */
    bool fuzzed, replayed;
    bool in_part; /* either of those, with some code that no sanitizer watched */
};

/* The allocators and targets that the results speak of. The names belong to the results. */
GPtrArray *matrix_rows(const json_t *results);

struct cell matrix_cell(const json_t *results, const char *row, const char *property);

/* "failed", "known finding", "proved", "fuzzed", "replayed", "partly checked" or "not checked". */
const char *cell_label(struct cell cell);

/* What a property says, in a few words. */
const char *property_meaning(const char *property);

/* Whether there is a whole, passed proof of the allocator for this machine model. */
bool matrix_has_proof(const json_t *results, const char *row, const char *machine);

/* A script that is meant to be refused passes, but it has checked no block. */
bool campaign_served_nothing(const json_t *campaign);

void names_add_once(GPtrArray *names, const char *name);

#endif
