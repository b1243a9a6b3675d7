#include "fuzz/engines/survey.h"

#include "fuzz/harness/core/counters.h"
#include "fuzz/harness/core/setup.h"
#include "fuzz/harness/host/isolate.h"

#define EVERYDAY_ARENA 8192U

static struct hp_survey *shared;

static struct hp_finding *entry_for(const struct hp_survey *survey,
                                    const struct hp_finding *finding)
{
    for (size_t at = 0; at < survey->count; at++)
        if (hp_same_fault(&survey->findings[at], finding))
            return (struct hp_finding *)&survey->findings[at];
    return NULL;
}

bool hp_survey_has(const struct hp_survey *survey, const struct hp_finding *finding)
{
    return entry_for(survey, finding);
}

static bool note(const struct hp_finding *finding)
{
    struct hp_finding *entry = entry_for(shared, finding);
    if (entry) {
        entry->checks |= finding->checks;
    } else if (shared->count < HP_MOST_IN_SURVEY) {
        shared->findings[shared->count] = *finding;
        shared->findings[shared->count++].step = hp_now.program ? hp_now.step : finding->step;
    }
    return true;
}

void hp_survey(const struct hp_program *program, struct hp_survey *survey)
{
    if (!shared)
        shared = hp_shared_memory(sizeof *shared);
    shared->count = 0;
    struct hp_progress now = hp_now;
    struct hp_counters counters = *hp_counters;
    double limit = hp_setup.hang_seconds;
    hp_setup.hang_seconds = limit * HP_PATIENCE * HP_PATIENCE;
    hp_now.observe = NULL;
    hp_now.passes = note;
    const struct hp_finding *last = hp_run_isolated(program, HP_QUIETLY);
    if (last)
        note(last);
    hp_now = now;
    *hp_counters = counters;
    hp_setup.hang_seconds = limit;
    *survey = *shared;
}

void hp_append_everyday_steps(struct hp_program *program)
{
    static const struct hp_step steps[] = {
        {.code = HP_ALLOC, .value = {24}, .result = 0},
        {.code = HP_ALLOC, .value = {100}, .result = 1},
        {.code = HP_ALLOC, .value = {13}, .result = 2},
        {.code = HP_ALLOC, .value = {64}, .result = 3},
        {.code = HP_FREE, .value = {1}},
        {.code = HP_ZEROED, .value = {3, 21}, .result = 1},
        {.code = HP_RESIZE, .value = {0, 150}, .result = 0},
        {.code = HP_ALIGNED, .value = {32, 40}, .result = 4},
        {.code = HP_RESIZE, .value = {3, 10}, .result = 3},
        {.code = HP_FREE, .value = {2}},
        {.code = HP_ALLOC, .value = {13}, .result = 2},
        {.code = HP_RESIZE_NULL, .value = {16}, .result = 4},
    };
    for (size_t at = 0; at < sizeof steps / sizeof *steps; at++) {
        struct hp_step step = steps[at];
        step.result += program->name_count;
        if (step.code == HP_FREE || step.code == HP_RESIZE)
            step.value[0] += program->name_count;
        hp_program_append(program, step);
    }
    program->name_count += 5;
}

bool hp_is_everyday(const struct hp_finding *finding)
{
    static struct hp_survey everyday;
    static bool is_surveyed;
    if (!is_surveyed) {
        uint64_t bytes = hp_setup.dialect.overhead + EVERYDAY_ARENA;
        struct hp_program program = {.arena = {.bytes = bytes - bytes % 64}};
        hp_append_everyday_steps(&program);
        hp_dialect_repair(&hp_setup.dialect, &program);
        hp_survey(&program, &everyday);
        hp_program_free(&program);
        is_surveyed = true;
    }
    return hp_survey_has(&everyday, finding);
}
