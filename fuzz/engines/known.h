/* Findings that a run goes on past. They are given as inputs and found again in this very build, so
 * no signature has to stay the same from one build to the next.
 *
 * Each file of the folder, in order of name, brings one finding: the first that it does not go on
 * past, given those before it. Most findings end an input. It goes on past undefined behaviour, and
 * past a survivable finding that everyday use meets, which would otherwise hide all else. */
#ifndef HP_KNOWN_H
#define HP_KNOWN_H

#include "fuzz/harness/core/finding.h"

struct hp_known {
    struct hp_finding finding; /* with no rule, if its input no longer fails */
    struct hp_program program;
    uint32_t operations; /* in its input, as HP_OPERATION_BIT */
    bool is_given;       /* by the user */
    bool is_passed;
};

extern struct hp_known hp_known[HP_MOST_KNOWN];
extern size_t hp_known_count;

void hp_known_load(void);
/* Whether inputs would go on past it, once it is known. */
bool hp_can_pass(const struct hp_finding *finding);
/* The known finding that looks like this one, or NULL. */
const struct hp_known *hp_known_like(const struct hp_finding *finding);
/* Whether the finding is a known one, or its rule is switched off. */
bool hp_is_ignored(const struct hp_finding *finding);
/* Whether going on past them takes a second process. */
bool hp_known_need_isolation(void);

#endif
