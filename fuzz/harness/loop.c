#include "fuzz/harness/loop.h"

#include <heapproof.h>

#include "fuzz/harness/arena.h"
#include "fuzz/harness/calls.h"
#include "fuzz/harness/coalescing.h"
#include "fuzz/harness/contents.h"
#include "fuzz/harness/damage.h"
#include "fuzz/harness/exact.h"
#include "fuzz/harness/placement.h"
#include "fuzz/harness/promises.h"
#include "fuzz/harness/setup.h"
#include "fuzz/harness/steps.h"
#include "fuzz/harness/traps.h"
#include "fuzz/script/churn.h"

#pragma weak hp_exact_target

static void check_walker(void)
{
    if (!hp_checks(HP_RULE_WALKER) || hp_now.unobserved)
        return;
    hp_enter(NULL);
    const char *wrong = hp_adapter.check(hp_now.heap);
    hp_leave();
    if (wrong) {
        hp_blame_cause(wrong);
        hp_violation(HP_RULE_WALKER, "a sound heap", wrong);
    }
}

/* After every step. The walker runs last, as the other findings say more exactly what is wrong;
 * what it might break itself is caught by the poison, or after the next step. */
static void check_everything(void)
{
    hp_arena_check_guards();
    hp_contents_check_all();
    check_walker();
}

static void take_churn(const struct hp_step *step)
{
    struct hp_churn churn = hp_churn_start(hp_now.program->name_count, hp_size(step, 1));
    for (uint64_t left = step->value[0]; left; left--) {
        struct hp_step inner = hp_churn_next(&churn);
        hp_take_step(&inner);
        check_everything();
        hp_counters->steps++;
    }
    HP_OUTCOME("%zu blocks live", hp_live.count);
}

static void take_own_step(const struct hp_step *step)
{
    hp_enter(hp_setup.dialect.operations[step->code].name);
    hp_exact_target.take_step(step);
    hp_leave();
    hp_promises_after_call(false);
    hp_follow_moves(NULL);
}

static void take_checked_step(const struct hp_step *step)
{
    hp_counters->steps++;
    hp_counters->operations[step->code]++;
    if (step->code >= HP_DAMAGE && step->code <= HP_SCRIBBLE) {
        hp_damage(step);
        return;
    }
    hp_damage_undo();
    if (step->code >= HP_FIRST_OWN_CODE)
        take_own_step(step);
    else if (step->code == HP_CHURN)
        take_churn(step);
    else
        hp_take_step(step);
    check_everything();
}

static void wind_down(const struct hp_program *program)
{
    hp_damage_undo();
    hp_release_every(1);
    check_everything();
    bool measure = hp_checks(HP_RULE_COALESCING);
    struct hp_room room = measure ? hp_measure_room() : (struct hp_room){0};
    if (measure)
        check_everything();
    hp_close_heap();
    if (measure)
        hp_check_coalescing(program, room);
}

static void step_done(void)
{
    if (hp_now.observe)
        hp_now.observe(hp_now.outcome);
    hp_now.outcome = "";
    hp_now.step++;
}

static void run(const struct hp_program *program)
{
    hp_damage_start();
    if (!hp_open_heap(program)) {
        HP_OUTCOME("the allocator declines this arena");
        hp_counters->declined++;
        step_done();
        return;
    }
    check_everything();
    step_done();
    for (size_t index = 0; index < program->count; index++) {
        take_checked_step(&program->steps[index]);
        step_done();
    }
    wind_down(program);
    step_done();
}

static void run_once(const struct hp_program *program)
{
    if (hp_now.finding.rule)
        hp_now.finding = (struct hp_finding){0};
    if (hp_now.story.has_passed)
        hp_now.story = (struct hp_story){0};
    hp_now.story.digest = hp_now.story.served = 0;
    hp_now.step = 0;
    hp_now.call = "init";
    hp_now.is_misuse = false;
    hp_now.outcome = "";
    hp_now.program = program;
    if (!sigsetjmp(hp_now.escape, 0))
        run(program);
    hp_now.program = NULL;
}

/* HP_REUSES_FREED speaks of a request straight after a release, and our questions come between. */
static void run_again_unobserved(const struct hp_program *program, const struct hp_counters *before)
{
    *hp_counters = *before;
    hp_now.unobserved = true;
    run_once(program);
    hp_now.unobserved = false;
}

const struct hp_finding *hp_run(const struct hp_program *program)
{
    static struct hp_counters before;
    bool may_run_again = hp_checks(HP_RULE_REUSE) && !hp_setup.exact && !hp_now.unobserved &&
                         (hp_adapter.statistics || hp_adapter.check);
    hp_traps_set();
    hp_counters->inputs++;
    if (may_run_again)
        before = *hp_counters;
    run_once(program);
    if (may_run_again && hp_now.finding.rule == HP_RULE_REUSE)
        run_again_unobserved(program, &before);
    hp_counters->fruitful += !hp_now.finding.rule && hp_now.story.served;
    return hp_now.finding.rule ? &hp_now.finding : NULL;
}
