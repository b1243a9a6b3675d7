#include "fuzz/harness/host/run.h"

#include <setjmp.h>
#include <signal.h>

#include "fuzz/harness/core/counters.h"
#include "fuzz/harness/core/search.h"
#include "fuzz/harness/core/steps.h"
#include "fuzz/harness/host/fibers.h"
#include "fuzz/harness/host/traps.h"
#include "fuzz/script/classes.h"

#define REMEMBERED_ARENAS 1021

static sigjmp_buf escape;
static struct hp_room fresh_room;
static bool knows_fresh_room;

static void note_classes(void)
{
    hp_now.finding.classes = hp_classes_used(&hp_setup.dialect, hp_now.program, hp_now.step);
}

static void jump_out(void)
{
    siglongjmp(escape, 1);
}

void hp_escape(void)
{
    note_classes();
    hp_fiber_escape(jump_out);
}

void hp_fatal_violation(enum hp_rule rule, const char *expected, const char *seen, bool can_escape)
{
    if (hp_now.finding.fatal)
        return;
    hp_now.finding.fatal = true;
    hp_record_violation(rule, expected, seen);
    if (can_escape && hp_now.survives) {
        sigprocmask(SIG_SETMASK, &(sigset_t){0}, NULL);
        hp_escape();
    }
    note_classes();
    if (hp_now.last_words)
        hp_now.last_words();
}

static struct hp_room measure_second_heap(void)
{
    struct hp_room room = {0};
    if (hp_open_heap()) {
        room = hp_measure_room();
        hp_close_heap();
    }
    return room;
}

struct hp_room hp_fresh_room(void)
{
    static struct measurement {
        struct hp_arena_plan arena;
        struct hp_room room;
        bool taken;
    } measurements[REMEMBERED_ARENAS];
    const struct hp_program *program = hp_now.program;
    const struct hp_arena_plan *arena = &program->arena;
    struct measurement *measurement =
        &measurements[(arena->bytes + 97 * arena->offset + 31 * arena->dirt) % REMEMBERED_ARENAS];
    if (hp_now.unobserved ||
        (program->count &&
         (hp_setup.dialect.operations[program->steps[0].code].manner & HP_SETS_UP)))
        return fresh_room = measure_second_heap();
    if (!measurement->taken || !hp_same_arena(&measurement->arena, arena))
        *measurement = (struct measurement){*arena, measure_second_heap(), true};
    return fresh_room = measurement->room;
}

const struct hp_room *hp_fresh_room_beforehand(void)
{
    return knows_fresh_room ? &fresh_room : NULL;
}

static void take_all_steps(const struct hp_program *program)
{
    if (!hp_begin_input(program))
        return;
    for (size_t index = 0; index < program->count; index++)
        hp_take_step(&program->steps[index]);
    hp_wind_down();
}

static void run_once(const struct hp_program *program)
{
    if (hp_now.finding.rule)
        hp_now.finding = (struct hp_finding){0};
    if (hp_now.story.has_passed)
        hp_now.story = (struct hp_story){0};
    hp_now.story.digest = hp_now.story.served = 0;
    hp_now.story.has_emptied = hp_now.wants_fresh_room = false;
    if (!sigsetjmp(escape, 0))
        take_all_steps(program);
    hp_now.program = NULL;
}

/* The second run is not counted, and an observer hears only how it ends. */
static void run_again(const struct hp_program *program, bool *with)
{
    struct hp_counters counted = *hp_counters;
    void (*observe)(const char *) = hp_now.observe;
    hp_now.observe = NULL;
    *with = true;
    run_once(program);
    hp_now.observe = observe;
    if (observe && hp_now.finding.rule)
        run_once(program);
    *with = false;
    *hp_counters = counted;
}

const struct hp_finding *hp_run(const struct hp_program *program)
{
    hp_traps_set();
    hp_counters->inputs++;
    run_once(program);
    if (hp_must_retry_unobserved())
        run_again(program, &hp_now.unobserved);
    else if (!hp_now.finding.rule && hp_now.wants_fresh_room)
        run_again(program, &knows_fresh_room);
    hp_counters->fruitful += !hp_now.finding.rule && hp_now.story.served;
    return hp_now.finding.rule ? &hp_now.finding : NULL;
}
