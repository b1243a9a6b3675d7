/* Joins the results of several runs, and compares results with earlier ones. */
#ifndef REPORTS_MERGE_H
#define REPORTS_MERGE_H

#include "reports/results.h"

/* Adds `more` to `results`, taking over its entries. What is there already is not added again, and a
 * finding is kept once, in its shortest form. An earlier comparison with a baseline is dropped. */
void results_merge(json_t *results, json_t *more);

/* Takes over what `more` had lost against its baseline, so that a merge does not excuse it. */
void results_keep_losses(json_t *results, const json_t *more);
void results_append_once(json_t *list, json_t *entry);

/* Whether the results have this finding of other results, if only as a symptom. */
bool results_have_fault(const json_t *results, const json_t *finding, const json_t *its_results);

/* Adds `changes` to the results, and marks the findings that the baseline has too. */
void results_compare(json_t *results, const json_t *baseline);

#endif
