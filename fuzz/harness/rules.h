/* Everything that a finding can be about. */
#ifndef HP_RULES_H
#define HP_RULES_H

#include <stdbool.h>

enum hp_rule {
    HP_RULE_NONE,
    HP_RULE_CRASH,
    HP_RULE_MEMORY_ERROR,
    HP_RULE_STRAY_ACCESS,
    HP_RULE_UNDEFINED_BEHAVIOUR,
    HP_RULE_ASSERTION,
    HP_RULE_EXIT,
    HP_RULE_HANG,
    HP_RULE_GUARD,
    HP_RULE_BOUNDS,
    HP_RULE_ALIGNMENT,
    HP_RULE_OVERLAP,
    HP_RULE_IMPOSSIBLE_REQUEST,
    HP_RULE_USABLE_SIZE,
    HP_RULE_CONTENTS,
    HP_RULE_RESIZE_CONTENTS,
    HP_RULE_ZERO_FILL,
    HP_RULE_WALKER,
    HP_RULE_COALESCING,
    HP_RULE_REUSE,
    HP_RULE_GAPS,
    HP_RULE_STATISTICS,
    HP_RULE_MISUSE,
    HP_RULE_LOCKS,
    HP_RULE_MODEL_RESULT,
    HP_RULE_MODEL_STATUS,
    HP_RULE_MODEL_TOTALS,
    HP_RULE_MODEL_ORDER,
    HP_RULE_UNCHANGED,
    HP_RULE_DAMAGE_VERDICT,
    HP_RULE_COUNT
};

struct hp_rule_text {
    const char *name;
    const char *property; /* the column of the report that it belongs to */
    const char *summary;  /* what a finding means */
    bool survivable;      /* when switched off, an input can go on after breaking it */
    bool follows_damage;  /* it is one of the ways in which damaged records show */
};

extern const struct hp_rule_text hp_rules[HP_RULE_COUNT];

/* These say, each in its way, that room has been lost. */
static inline bool hp_is_about_room(enum hp_rule rule)
{
    return rule == HP_RULE_REUSE || rule == HP_RULE_GAPS || rule == HP_RULE_COALESCING;
}

#endif
