/* Sums and plain sentences that the terminal and every report share. Free texts with g_free. */
#ifndef REPORTS_DESCRIBE_H
#define REPORTS_DESCRIBE_H

#include "reports/results.h"

struct goal_totals {
    size_t functions, cached, goals, proved;
    double smoke_tests, smoke_passed;
    double seconds, slowest; /* of all the work, and of the slowest goal */
};

struct goal_totals function_totals(const json_t *function);
struct goal_totals proof_totals(const json_t *proof);

/* "412 of 412 goals proved in 31 functions, ..." */
char *describe_proof(const json_t *proof);

/* "file:line: function: message" */
char *describe_problem(const json_t *problem);

/* An array of words as a shell command; "" if there are none. */
char *describe_command(const json_t *words);

/* "1,234,567" */
char *describe_count(double count);

/* One sentence to go with the verdict. */
char *describe_results(const json_t *results);

/* Starts with a comma; empty if no call was interrupted. */
char *describe_schedules(const json_t *campaign);
/* "1,200 steps in 30 inputs, ..." */
char *describe_campaign(const json_t *campaign);

/* "file:line in function", or NULL if the finding has no location. */
char *describe_location(const json_t *finding);

/* What is said of a finding beneath its steps: a label, its text, the next label and so on. */
GPtrArray *describe_facts(const json_t *finding);

/* "crash in release at heap.c:12 (findings/ID.hps)" */
char *describe_symptom(const json_t *symptom);

/* The requests with which a step looked for the largest one, or NULL if none are recorded. */
char *describe_hidden_requests(const json_t *step);

/* Several lines: the steps, the facts, the symptoms and the replay command. */
char *describe_finding(const json_t *finding);

#endif
