#include "fuzz/engines/known.h"

#include <stdlib.h>
#include <string.h>

#include "fuzz/engines/files.h"
#include "fuzz/engines/survey.h"
#include "fuzz/harness/core/setup.h"
#include "fuzz/harness/host/isolate.h"
#include "fuzz/script/classes.h"
#include "fuzz/script/script.h"

struct hp_known hp_known[HP_MOST_KNOWN];
size_t hp_known_count;

static bool passes(const struct hp_finding *finding)
{
    for (size_t at = 0; at < hp_known_count; at++) {
        if (hp_known[at].is_passed && hp_same_fault(&hp_known[at].finding, finding)) {
            hp_now.story.has_passed = true;
            hp_now.story.passed[at] |= finding->checks ? finding->checks : 1;
            return true;
        }
    }
    return false;
}

static bool hangs(const char *call)
{
    for (size_t at = 0; at < hp_known_count; at++)
        if (hp_known[at].finding.rule == HP_RULE_HANG &&
            strcmp(hp_known[at].finding.call, call) == 0)
            return true;
    return false;
}

bool hp_can_pass(const struct hp_finding *finding)
{
    return finding->place.file || (hp_rules[finding->rule].survivable && hp_is_everyday(finding));
}

static void learn_from(struct hp_known *known, const struct hp_program *program)
{
    const struct hp_finding *finding = hp_run_isolated(program, HP_QUIETLY);
    if (!finding)
        return;
    known->finding = *finding;
    hp_program_copy(&known->program, program);
    known->is_passed = hp_can_pass(&known->finding);
    for (size_t at = 0; at < program->count; at++)
        known->operations |= HP_OPERATION_BIT(program->steps[at].code);
}

static bool learn(const char *file)
{
    struct hp_program program = {0};
    struct hp_error error;
    const char *dot = strrchr(file, '.');
    struct hp_known known = {.is_given = dot && strcmp(dot, HP_GIVEN_SUFFIX) == 0};
    /* The command has checked these files, and one that failed here would ignore nothing. */
    if (hp_load(&hp_setup.dialect, file, &program, &error)) {
        hp_dialect_repair(&hp_setup.dialect, &program);
        learn_from(&known, &program);
    }
    hp_program_free(&program);
    hp_known[hp_known_count++] = known;
    return hp_known_count < HP_MOST_KNOWN;
}

void hp_known_load(void)
{
    const char *folder = getenv(HP_ENV_KNOWN);
    double limit = hp_setup.hang_seconds;
    hp_now.passes = passes;
    hp_setup.hang_seconds = limit * HP_PATIENCE;
    if (folder)
        hp_visit_files(folder, learn);
    hp_setup.hang_seconds = limit;
    for (size_t at = 0; at < hp_known_count; at++)
        if (hp_known[at].finding.rule == HP_RULE_HANG)
            hp_now.hangs = hangs;
}

/* What this run has found with rare input does not hide the same from ordinary input. */
static bool covers(const struct hp_known *known, const struct hp_finding *finding)
{
    return hp_same_fault(&known->finding, finding) &&
           (known->is_given || !(known->finding.classes & HP_RARE_CLASSES) ||
            (finding->classes & HP_RARE_CLASSES));
}

const struct hp_known *hp_known_like(const struct hp_finding *finding)
{
    for (size_t at = 0; at < hp_known_count; at++)
        if (covers(&hp_known[at], finding))
            return &hp_known[at];
    return NULL;
}

bool hp_is_ignored(const struct hp_finding *finding)
{
    return hp_setup.off[finding->rule] || hp_known_like(finding);
}

bool hp_known_need_isolation(void)
{
    /* A heap on host memory cannot be reset after an input that was left half-way. */
    bool resettable = hp_setup.memory != HP_IN_HOST;
    for (const struct hp_known *known = hp_known; known < hp_known + hp_known_count; known++)
        if (known->finding.rule && !known->is_passed && (known->finding.fatal || !resettable))
            return true;
    /* With stray-access off nothing is poisoned, and with undefined-behaviour off nothing traps. */
    for (int rule = HP_RULE_CRASH; rule <= HP_RULE_HANG; rule++)
        if (hp_setup.off[rule] && rule != HP_RULE_STRAY_ACCESS &&
            rule != HP_RULE_UNDEFINED_BEHAVIOUR)
            return true;
    return false;
}
