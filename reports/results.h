/* results.json: the one record from which every report is rendered. docs/results.md describes it. */
#ifndef REPORTS_RESULTS_H
#define REPORTS_RESULTS_H

#include <glib.h>

#include "reports/members.h"

#define HEAPPROOF_VERSION "0.3.0"

enum {
    RESULTS_FORMAT = 1
};

enum verdict {
    VERDICT_PASSED,
    VERDICT_FAILED,
    VERDICT_INCOMPLETE
};

/* The columns of the report's table, with "safety" first and NULL last. */
extern const char *const results_properties[];
/* More lists that end with NULL: the machine models, the default one first; what coverage is
 * counted in; and the members of a finding that name its files. */
extern const char *const results_machines[];
extern const char *const results_coverage_units[];
extern const char *const results_finding_files[];

/* Results that hold nothing yet. */
json_t *results_new(void);

/* Failed, given a finding that is not accepted, a failed proof or campaign, or a change for the
 * worse. Otherwise passed only if something was checked, every proof and campaign passed, and no
 * run had an error. */
enum verdict results_verdict(const json_t *results);
const char *verdict_name(enum verdict verdict);
bool results_have_errors(const json_t *results);

/* Whether the user has declared it known, or the baseline has it too. */
bool finding_is_excused(const json_t *finding);
/* Whether it and each of its symptoms is excused. */
bool finding_is_accepted(const json_t *finding);
/* Whether a change since the baseline fails the run by itself: a lost proof or lost coverage. */
bool change_is_loss(const json_t *change);
/* Whether the name is that of a file directly in findings/. */
bool finding_file_is_safe(const char *name);

/* A JSON string from any bytes (json_string refuses invalid UTF-8), and an array of them. */
json_t *results_text(const char *bytes);
json_t *results_texts(const char *const *words);

#endif
