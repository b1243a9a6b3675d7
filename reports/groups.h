/* One cause, one finding. Findings that have a clue in common form a group. The one that an ordinary
 * caller meets soonest stands in `findings`, and the others among its `symptoms`. */
#ifndef REPORTS_GROUPS_H
#define REPORTS_GROUPS_H

#include "reports/results.h"

/* A new array of the finding and its symptoms; and of those of all the findings. */
json_t *group_members(json_t *finding);
json_t *groups_flatten(const json_t *results);

/* Makes these, which may be in any order and any grouping, the findings of the results. */
void groups_arrange(json_t *results, json_t *members);

/* Whether it takes input that a careful caller never gives, such as SIZE_MAX. */
bool finding_is_rare(const json_t *finding);
/* The id by which a baseline knows it. */
const char *finding_identity(const json_t *finding);

#endif
