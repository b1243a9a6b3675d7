#include "fuzz/runner/clues.h"

#include <inttypes.h>
#include <string.h>

#include "fuzz/engines/known.h"
#include "fuzz/engines/survey.h"
#include "fuzz/harness/core/setup.h"
#include "fuzz/harness/host/undefined.h"
#include "fuzz/runner/footprints.h"
#include "fuzz/runner/records.h"
#include "fuzz/runner/reduce.h"
#include "fuzz/script/classes.h"

/* A longer program has not been shrunk, so what else it breaks says nothing. */
#define MOST_STEPS 24
#define MOST_STEPS_TO_LIKEN 1000

static struct hp_survey survey, control;

static void record_symptom(const struct hp_finding *finding)
{
    hp_record("clue",
              hp_text("%s in %s at 0x%" PRIxPTR " for %" PRIu32, hp_rules[finding->rule].name,
                      finding->call, finding->function, finding->cause),
              NULL);
}

/* What any use meets, and what UBSan sees on the way, comes along with causes of every kind. */
static bool is_telling(const struct hp_finding *other, const struct hp_finding *finding)
{
    if (other->rule == HP_RULE_UNDEFINED_BEHAVIOUR)
        return false;
    return !hp_is_everyday(other) ||
           (hp_is_about_room(other->rule) && hp_is_about_room(finding->rule));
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
        bool is_at_once = is_after && other->step == finding->step;
        bool stops = is_at_once && other->rule == HP_RULE_CRASH;
        if (stops || (is_telling(other, finding) && (finding->checks ? is_at_once : is_after)))
            record_symptom(other);
        goes_on = goes_on && !stops;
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

/* Less than a huge size is enough to overflow a narrow type. */
static bool is_outsize(const struct hp_program *program, const struct hp_step *step)
{
    uint64_t bytes = step->value[step->code == HP_ALLOC ? 0 : 1];
    if (step->code == HP_ZEROED && __builtin_mul_overflow(bytes, step->value[0], &bytes))
        return false;
    return hp_assigns(&hp_setup.dialect.operations[step->code]) && step->code < HP_COMMON_END &&
           !step->base[0] && !step->base[1] && hp_setup.memory != HP_IN_HOST && bytes > INT16_MAX &&
           bytes / 4 > program->arena.bytes && bytes >= hp_setup.measured.static_reach;
}

/* Whether a plain request goes wrong too, in the place of a step that has an unusual size. */
static bool alloc_fails_too(const struct hp_program *program, size_t index)
{
    const struct hp_step *step = &program->steps[index];
    size_t at = step->code == HP_ALLOC || (step->code == HP_ZEROED && step->base[0]) ? 0 : 1;
    struct hp_step plain = {.code = HP_ALLOC, .value = {step->value[at]}, .base = {step->base[at]}};
    if (step->code == HP_ZEROED && !step->base[0] && !step->base[1])
        plain.value[0] *= step->value[0];
    struct hp_program draft = {0};
    hp_program_copy(&draft, program);
    draft.count = index;
    plain.result = draft.name_count++;
    hp_program_append(&draft, plain);
    hp_dialect_repair(&hp_setup.dialect, &draft);
    hp_survey(&draft, &survey);
    bool fails = false;
    for (const struct hp_finding *other = survey.findings; other < survey.findings + survey.count;
         other++)
        fails = fails || (other->step == draft.count && !other->checks && !hp_is_everyday(other));
    hp_program_free(&draft);
    return fails;
}

/* A missing guard against an unusual input is one fault, whatever comes of it. */
static void record_unusual_input(const struct hp_program *program, uint32_t unusual)
{
    size_t steps = 0;
    while (steps < program->count &&
           !(hp_classes_used(&hp_setup.dialect, program, steps) & unusual))
        steps++;
    uint8_t code = steps && unusual != HP_DOUBLE_FREES ? program->steps[steps - 1].code : 0;
    if (code && code < HP_FILL && unusual != HP_WRAPPING_PRODUCTS &&
        alloc_fails_too(program, steps - 1))
        code = HP_ALLOC;
    hp_record("given-to", hp_class_name(unusual), hp_setup.dialect.operations[code].name, NULL);
}

static void record_outsizes(const struct hp_program *program)
{
    for (size_t index = 0; index < program->count; index++)
        if (is_outsize(program, &program->steps[index]) && alloc_fails_too(program, index))
            hp_record("given-to", hp_class_name(HP_HUGE_SIZES), "alloc", NULL);
}

/* A sign of records that an earlier step has damaged. */
static bool is_wreckage(const struct hp_program *program, const struct hp_finding *finding)
{
    bool has_changed_records = false;
    for (size_t index = 0; index + 1 < finding->step && index < program->count; index++)
        has_changed_records |= program->steps[index].code != HP_ALLOC;
    return has_changed_records && hp_rules[finding->rule].follows_damage &&
           !(finding->classes & HP_RARE_CLASSES & ~(uint32_t)HP_TINY_ARENAS);
}

/* If one input's steps, short of the failing one, take no path that another's do not, the damage
 * that they do is done there too. */
static void record_like_paths(const struct hp_program *program, const struct hp_finding *finding)
{
    static struct hp_edges own, own_lead, other, other_lead;
    if (!is_wreckage(program, finding))
        return;
    hp_edges_of(program, finding->step, &own_lead, &own);
    for (const struct hp_known *known = hp_known; known < hp_known + hp_known_count; known++) {
        if (!is_wreckage(&known->program, &known->finding) || known->is_passed)
            continue;
        hp_edges_of(&known->program, known->finding.step, &other_lead, &other);
        if (hp_edges_within(&own_lead, &other) || hp_edges_within(&other_lead, &own))
            record_symptom(&known->finding);
    }
}

/* One race shows in many ways, according to the steps that run into it. */
static void record_interrupted_steps(const struct hp_program *program)
{
    for (size_t index = 1; index < program->count; index++)
        if (hp_interrupts(&program->steps[index - 1]) && !hp_interrupts(&program->steps[index]))
            hp_record("clue",
                      hp_text("a race in %s",
                              hp_setup.dialect.operations[program->steps[index].code].name),
                      NULL);
}

void hp_record_clues(const struct hp_program *program, const struct hp_finding *finding)
{
    uint32_t rarest = hp_rarest_class(finding->classes & ~(uint32_t)HP_SCHEDULES);
    bool is_short = program->count <= MOST_STEPS;
    for (uint32_t left = finding->classes, one; (one = hp_rarest_class(left)); left &= ~one)
        hp_record("needs", hp_class_name(one), NULL);
    if (finding->checks)
        hp_record("checks", hp_check_names(finding->checks), NULL);
    if (!finding->place.file)
        record_symptom(finding);
    /* One mistake in finding the place of an aligned block shows as any of several rules. */
    if (strcmp(hp_rules[finding->rule].property, "placement") == 0 &&
        finding->rule != HP_RULE_ALIGNMENT && strcmp(finding->call, "allocate_aligned") == 0 &&
        !(finding->classes & HP_RARE_CLASSES))
        hp_record("clue", "a misplaced aligned block", NULL);
    if (!finding->checks && program->count <= MOST_STEPS_TO_LIKEN) {
        struct hp_finding likeness = hp_plainest_likeness(program, finding);
        record_symptom(&likeness);
    }
    if (!is_short)
        return;
    if (record_consequences(program, finding) && finding->checks)
        hp_record("survived", NULL);
    if (!finding->checks)
        record_aftermaths(program, finding);
    record_like_paths(program, finding);
    record_outsizes(program);
    record_interrupted_steps(program);
    /* Whatever their cause, a block that is not zeroed shows only in a dirty arena, and damage to
     * the records may show only in a small one. */
    if (rarest && finding->rule != HP_RULE_ZERO_FILL &&
        !(rarest == HP_TINY_ARENAS && is_wreckage(program, finding)))
        record_unusual_input(program, rarest);
}
