#include "fuzz/runner/clues.h"

#include <inttypes.h>

#include "fuzz/engines/survey.h"
#include "fuzz/harness/setup.h"
#include "fuzz/harness/undefined.h"
#include "fuzz/runner/records.h"
#include "fuzz/script/classes.h"

/* A longer program has not been shrunk, so what else it breaks says nothing. */
#define MOST_STEPS 24

static struct hp_survey survey, control;

static void record_symptom(const struct hp_finding *finding)
{
    hp_record("clue",
              hp_text("%s in %s at 0x%" PRIxPTR " for %" PRIu32, hp_rules[finding->rule].name,
                      finding->call, finding->function, finding->cause),
              NULL);
}

static bool is_about_room(enum hp_rule rule)
{
    return rule == HP_RULE_REUSE || rule == HP_RULE_GAPS || rule == HP_RULE_COALESCING;
}

/* What any use meets, and what UBSan sees on the way, comes along with causes of every kind. */
static bool is_telling(const struct hp_finding *other, const struct hp_finding *finding)
{
    if (other->rule == HP_RULE_UNDEFINED_BEHAVIOUR)
        return false;
    return !hp_is_everyday(other) || (is_about_room(other->rule) && is_about_room(finding->rule));
}

/* What else the same steps break. Returns whether they get past the finding's own step. */
static bool record_consequences(const struct hp_program *program, const struct hp_finding *finding)
{
    bool is_after = false, goes_on = true;
    hp_survey(program, &survey);
    for (const struct hp_finding *other = survey.findings; other < survey.findings + survey.count;
         other++) {
        if (other->checks && hp_same_fault(other, finding))
            hp_record("checks", hp_check_names(other->checks), NULL);
        if (is_after && is_telling(other, finding))
            record_symptom(other);
        goes_on = goes_on && !(other->rule == HP_RULE_CRASH && other->step == finding->step);
        is_after = is_after || hp_same_fault(other, finding);
    }
    return goes_on;
}

/* Damage that is done in one step shows in many ways, according to what follows. With the same
 * steps after it, it tends to show in the same way. */
static void record_aftermaths(const struct hp_program *program, const struct hp_finding *finding)
{
    struct hp_program draft = {0};
    for (size_t kept = 0; kept < finding->step && kept <= program->count; kept++) {
        hp_program_copy(&draft, program);
        draft.count = kept;
        hp_append_everyday_steps(&draft);
        hp_dialect_repair(&hp_setup.dialect, &draft);
        hp_survey(&draft, kept ? &survey : &control);
        for (size_t at = 0; kept && at < survey.count; at++)
            if (is_telling(&survey.findings[at], finding) &&
                !hp_survey_has(&control, &survey.findings[at]))
                record_symptom(&survey.findings[at]);
    }
    hp_program_free(&draft);
}

static bool uses(const struct hp_program *program, size_t steps, uint32_t unusual)
{
    return hp_classes_used(&hp_setup.dialect, program, steps) & unusual;
}

/* Whether a plain request goes wrong too, in the place of the step that has the unusual size. */
static bool alloc_fails_too(const struct hp_program *program, size_t index, uint32_t unusual)
{
    struct hp_program draft = {0};
    const struct hp_step *step = &program->steps[index];
    bool fails = false;
    for (size_t at = 0; at < HP_MAX_OPERANDS && !fails; at++) {
        if (hp_setup.dialect.operations[step->code].operands[at] != HP_SIZE)
            continue;
        hp_program_copy(&draft, program);
        draft.count = index;
        hp_program_append(&draft, (struct hp_step){.code = HP_ALLOC,
                                                   .value = {step->value[at]},
                                                   .base = {step->base[at]},
                                                   .result = draft.name_count++});
        hp_dialect_repair(&hp_setup.dialect, &draft);
        if (!uses(&draft, draft.count, unusual))
            continue;
        hp_survey(&draft, &survey);
        for (size_t other = 0; other < survey.count; other++)
            fails = fails || (survey.findings[other].step == draft.count &&
                              !hp_is_everyday(&survey.findings[other]));
    }
    hp_program_free(&draft);
    return fails;
}

/* A missing guard against an unusual input is one fault, whatever comes of it. */
static void record_unusual_input(const struct hp_program *program, uint32_t unusual)
{
    size_t steps = 0;
    while (steps < program->count && !uses(program, steps, unusual))
        steps++;
    uint8_t code = steps && unusual != HP_DOUBLE_FREES ? program->steps[steps - 1].code : 0;
    if (code && code != HP_ALLOC && alloc_fails_too(program, steps - 1, unusual))
        code = HP_ALLOC;
    hp_record("given-to", hp_setup.dialect.operations[code].name, NULL);
}

void hp_record_clues(const struct hp_program *program, const struct hp_finding *finding)
{
    uint32_t rarest = hp_rarest_class(finding->classes);
    bool is_short = program->count <= MOST_STEPS;
    for (uint32_t left = finding->classes, one; (one = hp_rarest_class(left)); left &= ~one)
        hp_record("needs", hp_class_name(one), NULL);
    if (finding->checks)
        hp_record("checks", hp_check_names(finding->checks), NULL);
    if (!finding->place.file)
        record_symptom(finding);
    if (!is_short)
        return;
    if (record_consequences(program, finding) && finding->checks)
        hp_record("survived", NULL);
    if (!finding->checks)
        record_aftermaths(program, finding);
    if (rarest)
        record_unusual_input(program, rarest);
}
