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

/* "1,200 steps in 30 inputs, ..." */
char *describe_campaign(const json_t *campaign);

/* Several lines: the steps, expected and seen, the source line and the replay command. */
char *describe_finding(const json_t *finding);

#endif
