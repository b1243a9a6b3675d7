/* Runs an input past everything that it can survive, to list all that it breaks. */
#ifndef HP_SURVEY_H
#define HP_SURVEY_H

#include "fuzz/harness/core/finding.h"

#define HP_MOST_IN_SURVEY 64

struct hp_survey {
    size_t count;
    struct hp_finding findings[HP_MOST_IN_SURVEY]; /* in order; only the last may have its texts */
};

void hp_survey(const struct hp_program *program, struct hp_survey *survey);
bool hp_survey_has(const struct hp_survey *survey, const struct hp_finding *finding);

/* Appends a few ordinary calls of each kind. Repair the program afterwards. */
void hp_append_everyday_steps(struct hp_program *program);
/* Whether those calls, in an ordinary arena, bring this finding. */
bool hp_is_everyday(const struct hp_finding *finding);

#endif
