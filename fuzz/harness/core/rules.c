#include "fuzz/harness/core/rules.h"

#include "fuzz/harness/core/setup.h"

/* NOLINTBEGIN(readability-redundant-declaration): some rules share a file */
#define HP_RULE(constant, file, ...) extern const struct hp_rule_code hp_##file##_rule;
#include "fuzz/harness/rules/rules.def"
#undef HP_RULE
/* NOLINTEND(readability-redundant-declaration) */

const struct hp_rule_text hp_rules[HP_RULE_COUNT] = {
    [HP_RULE_NONE] = {"", "", "", false, false, NULL},
#define HP_RULE(constant, file, name, property, nature, summary)                                   \
    [HP_RULE_##constant] = {name,                                                                  \
                            property,                                                              \
                            summary,                                                               \
                            ((nature)&HP_SURVIVABLE) != 0,                                         \
                            ((nature)&HP_FOLLOWS_DAMAGE) != 0,                                     \
                            &hp_##file##_rule},
#include "fuzz/harness/rules/rules.def"
#undef HP_RULE
};

hp_listener *hp_listeners[HP_EVENT_COUNT][HP_RULE_COUNT];

void hp_choose_rules(void)
{
    size_t counts[HP_EVENT_COUNT] = {0};
    for (int rule = HP_RULE_NONE + 1; rule < HP_RULE_COUNT; rule++) {
        const struct hp_rule_code *code = hp_rules[rule].code;
        hp_setup.applies[rule] = !code->applies || code->applies();
        /* One that is off still has to end an input that cannot go on. */
        bool listens = (hp_setup.applies[rule] || code->always_listens) &&
                       !(hp_setup.off[rule] && hp_rules[rule].survivable);
        for (int event = 0; listens && event < HP_EVENT_COUNT; event++)
            if (code->on[event])
                hp_listeners[event][counts[event]++] = code->on[event];
    }
    for (int event = 0; event < HP_EVENT_COUNT; event++)
        hp_listeners[event][counts[event]] = NULL;
}
