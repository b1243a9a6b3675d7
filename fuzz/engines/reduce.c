#include "fuzz/engines/reduce.h"

#include <time.h>

#include "fuzz/engines/known.h"
#include "fuzz/harness/isolate.h"
#include "fuzz/harness/setup.h"
#include "fuzz/search/shrink.h"

/* Attempts get a part of the limit on a call. Replaying the result gets all of it. */
#define PATIENCE 0.1
#define PATIENCE_WITH_HANGS 0.01
/* For the whole of the shrinking, in limits on a call. */
#define TIME_ALLOWED 20
/* Longer programs are not worth spelling out. */
#define MOST_STEPS_TO_SPELL_OUT 64

struct goal {
    struct hp_finding finding; /* of the best program so far */
    bool within_steps;         /* the rule must break in a step, and not in the winding down */
    time_t deadline;
};

static enum hp_trial try_candidate(const struct hp_program *candidate, void *context)
{
    struct goal *goal = context;
    if (time(NULL) > goal->deadline)
        return HP_OUT_OF_TIME;
    const struct hp_finding *finding = hp_run_isolated(candidate, HP_QUIETLY);
    /* Slipping into a known fault would hide this one. */
    if (!finding || finding->rule != goal->finding.rule || hp_is_ignored(finding) ||
        (goal->within_steps && finding->step > candidate->count))
        return HP_NO_LONGER_FAILS;
    goal->finding = *finding;
    return HP_STILL_FAILS;
}

static void append_request(struct hp_program *program, size_t bytes)
{
    uint32_t name = program->name_count++;
    hp_program_append(program,
                      (struct hp_step){.code = HP_ALLOC, .value = {bytes}, .result = name});
    hp_program_append(program, (struct hp_step){.code = HP_FREE, .value = {name}});
}

/* A rule may break in a call that no step shows: while the last blocks are released, or while
 * `largest` is looked for. Tries the same calls as steps of their own. */
static bool spell_out(struct hp_program *program, struct goal *goal)
{
    struct hp_program draft = {0};
    struct hp_dialect dialect = hp_setup.dialect;
    hp_program_copy(&draft, program);
    if (goal->finding.step > program->count) {
        for (uint32_t name = program->name_count; name-- > 0;)
            hp_program_append(&draft, (struct hp_step){.code = HP_FREE, .value = {name}});
    } else {
        draft.count = goal->finding.step - 1;
    }
    append_request(&draft, goal->finding.request);
    /* Only the names that are still live are to be released. */
    if (goal->finding.rule != HP_RULE_MISUSE)
        dialect.classes &= ~(uint32_t)HP_DOUBLE_FREES;
    hp_dialect_repair(&dialect, &draft);
    goal->within_steps = true;
    bool fails = try_candidate(&draft, goal) == HP_STILL_FAILS;
    if (fails)
        hp_program_copy(program, &draft);
    hp_program_free(&draft);
    return fails;
}

static bool breaks_unseen(const struct hp_program *program, const struct hp_finding *finding)
{
    return finding->step > program->count ||
           (finding->step && program->steps[finding->step - 1].base[0] >= HP_LARGEST_PLUS);
}

void hp_reduce(struct hp_program *program)
{
    double limit = hp_setup.hang_seconds;
    hp_setup.hang_seconds = limit * PATIENCE;
    const struct hp_finding *finding = hp_run_isolated(program, HP_QUIETLY);
    if (!finding || hp_is_ignored(finding))
        return;
    struct goal goal = {*finding, false, time(NULL) + 1 + (time_t)(TIME_ALLOWED * limit)};
    struct hp_program original = {0};
    hp_program_copy(&original, program);
    if (finding->step && finding->step < program->count)
        program->count = finding->step;
    hp_dialect_repair(&hp_setup.dialect, program);
    if (finding->rule == HP_RULE_HANG)
        hp_setup.hang_seconds = limit * PATIENCE_WITH_HANGS;
    hp_shrink(&hp_setup.dialect, program, try_candidate, &goal);
    /* The last attempt that failed need not be the program that was kept. */
    try_candidate(program, &goal);
    if (program->count <= MOST_STEPS_TO_SPELL_OUT && breaks_unseen(program, &goal.finding) &&
        spell_out(program, &goal))
        hp_shrink(&hp_setup.dialect, program, try_candidate, &goal);
    hp_setup.hang_seconds = limit * PATIENCE;
    if (!hp_run_isolated(program, HP_QUIETLY))
        hp_program_copy(program, &original);
    hp_program_free(&original);
}
