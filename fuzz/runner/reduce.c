#include "fuzz/runner/reduce.h"

#include <time.h>

#include "fuzz/engines/known.h"
#include "fuzz/harness/isolate.h"
#include "fuzz/harness/setup.h"
#include "fuzz/runner/spell.h"
#include "fuzz/script/classes.h"
#include "fuzz/search/shrink.h"

#define PATIENCE_WITH_HANGS 0.01
/* For the whole of the shrinking, in limits on a call; and once it is not the run's only finding. */
#define TIME_ALLOWED 20
#define TIME_ALLOWED_AMONG_OTHERS 1.5
/* Longer programs are not worth spelling out. */
#define MOST_STEPS_TO_SPELL_OUT 64
#define WIDEST_HEADER 64U

struct goal {
    struct hp_finding finding; /* of the best program so far */
    uint32_t classes;          /* of input, that a program may use */
    bool within_steps;         /* the rule must break in a step, and not in the winding down */
    bool is_plain;             /* no step may look for the largest request */
    double deadline;
};

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static enum hp_trial try_candidate(const struct hp_program *candidate, void *context)
{
    struct goal *goal = context;
    if (now() > goal->deadline)
        return HP_OUT_OF_TIME;
    if ((hp_classes_used(&hp_setup.dialect, candidate, candidate->count) & ~goal->classes) ||
        (goal->is_plain && hp_looks_for_largest(candidate)))
        return HP_NO_LONGER_FAILS;
    const struct hp_finding *finding = hp_run_isolated(candidate, HP_QUIETLY);
    /* Slipping into a known fault would hide this one. */
    if (!finding || finding->rule != goal->finding.rule || hp_is_ignored(finding) ||
        (goal->within_steps && finding->step > candidate->count))
        return HP_NO_LONGER_FAILS;
    goal->finding = *finding;
    return HP_STILL_FAILS;
}

/* Takes the draft for the program if it still fails. */
static bool adopt(struct hp_program *program, struct hp_program *draft, struct goal *goal)
{
    hp_dialect_repair(&hp_setup.dialect, draft);
    bool fails = try_candidate(draft, goal) == HP_STILL_FAILS;
    if (fails)
        hp_program_copy(program, draft);
    return fails;
}

/* A small arena often matters only because it fills up. A first block can take the rest. */
static bool take_up_room(struct hp_program *program, struct hp_program *roomy, struct goal *goal)
{
    uint32_t added = roomy->arena.bytes - program->arena.bytes;
    struct hp_program draft = {0};
    bool fails = false;
    for (uint32_t header = 0; !fails && header <= WIDEST_HEADER && header < added; header += 4) {
        hp_program_copy(&draft, roomy);
        hp_program_insert(&draft, 0,
                          (struct hp_step){.code = HP_ALLOC,
                                           .value = {added - header},
                                           .result = draft.name_count++});
        fails = adopt(program, &draft, goal);
    }
    hp_program_free(&draft);
    return fails;
}

/* Rids the program of each class of input that its finding does not need, for good. */
static bool make_ordinary(struct hp_program *program, struct goal *goal)
{
    uint32_t used = hp_classes_used(&hp_setup.dialect, program, program->count);
    struct hp_program draft = {0};
    goal->classes = used;
    for (uint32_t left = used, one; (one = hp_rarest_class(left & goal->classes)); left &= ~one) {
        hp_program_copy(&draft, program);
        hp_make_ordinary(&hp_setup.dialect, &draft, one);
        goal->classes &= ~one;
        if (!adopt(program, &draft, goal) && one == HP_TINY_ARENAS)
            take_up_room(program, &draft, goal);
        goal->classes = hp_classes_used(&hp_setup.dialect, program, program->count);
    }
    hp_program_free(&draft);
    return goal->classes != used;
}

static bool release_by_name(struct hp_program *program, struct goal *goal)
{
    struct hp_program draft = {0};
    hp_program_copy(&draft, program);
    for (uint32_t name = program->name_count; name-- > 0;)
        hp_program_append(&draft, (struct hp_step){.code = HP_FREE, .value = {name}});
    /* Only the names that are still live are to be released. */
    if (!(goal->classes & HP_DOUBLE_FREES))
        hp_make_ordinary(&hp_setup.dialect, &draft, HP_DOUBLE_FREES);
    bool fails = adopt(program, &draft, goal);
    hp_program_free(&draft);
    return fails;
}

/* A rule may break in a call that no step shows, or because of one. Makes steps of those calls. */
static bool show_hidden_calls(struct hp_program *program, struct goal *goal)
{
    bool breaks_late = goal->finding.step > program->count;
    bool can_break_earlier = breaks_late && goal->finding.rule != HP_RULE_COALESCING;
    if (!can_break_earlier && !hp_requests_matter(program, goal->finding.rule))
        return false;
    struct goal before = *goal;
    struct hp_program draft = {0};
    goal->within_steps = !breaks_late || can_break_earlier;
    bool shown = can_break_earlier && release_by_name(program, goal);
    if (!shown || hp_requests_matter(program, goal->finding.rule)) {
        goal->is_plain = true;
        goal->classes |= HP_HUGE_SIZES | HP_ZERO_SIZES; /* which a search may have come to */
        goal->is_plain = hp_spell_out(program, true, &draft) && adopt(program, &draft, goal);
        shown = shown || goal->is_plain;
    }
    if (!shown)
        *goal = before;
    hp_program_free(&draft);
    return shown;
}

static void shrink(struct hp_program *program, struct goal *goal)
{
    make_ordinary(program, goal);
    do
        hp_shrink(&hp_setup.dialect, program, try_candidate, goal);
    while (make_ordinary(program, goal));
    /* The last attempt that failed need not be the program that was kept. */
    try_candidate(program, goal);
}

void hp_reduce(struct hp_program *program)
{
    double limit = hp_setup.hang_seconds;
    double allowed = limit * (hp_known_count ? TIME_ALLOWED_AMONG_OTHERS : TIME_ALLOWED);
    hp_setup.hang_seconds = limit * HP_PATIENCE;
    const struct hp_finding *finding = hp_run_isolated(program, HP_QUIETLY);
    if (!finding || hp_is_ignored(finding))
        return;
    struct goal goal = {.finding = *finding, .deadline = now() + allowed};
    struct hp_program original = {0};
    hp_program_copy(&original, program);
    if (finding->step && finding->step < program->count)
        program->count = finding->step;
    hp_dialect_repair(&hp_setup.dialect, program);
    if (finding->rule == HP_RULE_HANG)
        hp_setup.hang_seconds = limit * PATIENCE_WITH_HANGS;
    shrink(program, &goal);
    goal.deadline = now() + allowed;
    if (program->count <= MOST_STEPS_TO_SPELL_OUT && show_hidden_calls(program, &goal))
        shrink(program, &goal);
    hp_setup.hang_seconds = limit * HP_PATIENCE;
    finding = hp_run_isolated(program, HP_QUIETLY);
    if (!finding || hp_is_ignored(finding))
        hp_program_copy(program, &original);
    hp_program_free(&original);
}
