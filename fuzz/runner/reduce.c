#include "fuzz/runner/reduce.h"

#include <heapproof.h>
#include <stdlib.h>
#include <time.h>

#include "fuzz/engines/known.h"
#include "fuzz/harness/core/setup.h"
#include "fuzz/harness/host/isolate.h"
#include "fuzz/harness/host/state.h"
#include "fuzz/runner/spell.h"
#include "fuzz/script/classes.h"
#include "fuzz/search/shrink.h"

#define PATIENCE_WITH_HANGS 0.01
/* For the whole of the shrinking, in limits on a call; and for the search for a likeness. */
#define TIME_ALLOWED 20
#define TIME_FOR_LIKENESS 0.3
/* Longer programs are not worth spelling out. */
#define MOST_STEPS_TO_SPELL_OUT 64
#define WIDEST_HEADER 64U

struct goal {
    struct hp_finding finding; /* of the best program so far */
    uint32_t classes;          /* of input, that a program may use */
    bool within_steps;         /* the rule must break in a step, and not in the winding down */
    bool is_plain;             /* no step may look for the largest request */
    double deadline;
    bool seeks_likeness;
    bool is_apart; /* each attempt has a process of its own */
};

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static bool is_wanted(const struct goal *goal, const struct hp_finding *finding)
{
    const struct hp_finding *own = &goal->finding;
    if (goal->seeks_likeness)
        return (finding->rule == own->rule && finding->cause == own->cause) ||
               (hp_is_about_room(finding->rule) && hp_is_about_room(own->rule));
    /* Slipping into a known fault would hide this one. */
    return finding->rule == own->rule && !hp_is_ignored(finding);
}

static enum hp_trial try_candidate(const struct hp_program *candidate, void *context)
{
    struct goal *goal = context;
    if (now() > goal->deadline)
        return HP_OUT_OF_TIME;
    if ((hp_classes_used(&hp_setup.dialect, candidate, candidate->count) & ~goal->classes) ||
        (goal->is_plain && hp_looks_for_largest(candidate)))
        return HP_NO_LONGER_FAILS;
    const struct hp_finding *finding =
        goal->is_apart ? hp_run_isolated(candidate, HP_QUIETLY) : hp_run_in_worker(candidate);
    if (!finding || !is_wanted(goal, finding) ||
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
    uint64_t added = roomy->arena.bytes - program->arena.bytes;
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

/* A huge size often matters only because it is refused. */
static bool ask_just_too_much(struct hp_program *program, struct goal *goal)
{
    struct hp_program draft = {0};
    hp_program_copy(&draft, program);
    for (struct hp_step *step = draft.steps; step < draft.steps + draft.count; step++) {
        for (size_t at = 0; at < HP_MAX_OPERANDS; at++) {
            if (hp_setup.dialect.operations[step->code].operands[at] != HP_SIZE ||
                (step->base[at] != HP_MAX_MINUS && step->value[at] < HP_HUGE_SIZE))
                continue;
            step->base[at] = HP_LITERAL;
            step->value[at] = draft.arena.bytes + hp_setup.measured.static_reach + 1;
        }
    }
    bool fails = adopt(program, &draft, goal);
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
        bool is_rid = adopt(program, &draft, goal);
        if (!is_rid && one == HP_TINY_ARENAS)
            take_up_room(program, &draft, goal);
        if (!is_rid && one == HP_HUGE_SIZES)
            ask_just_too_much(program, goal);
        goal->classes = hp_classes_used(&hp_setup.dialect, program, program->count);
    }
    hp_program_free(&draft);
    return goal->classes != used;
}

static bool release_by_name(struct hp_program *program, struct goal *goal)
{
    struct hp_program draft = {0};
    hp_program_copy(&draft, program);
    for (size_t index = 0; index < program->count; index++)
        if (program->steps[index].code == HP_MARK)
            hp_program_append(&draft, (struct hp_step){.code = HP_UNWIND});
    for (uint32_t turn = 0; turn < program->name_count; turn++) {
        uint32_t name =
            hp_setup.dialect.order == HP_AS_A_QUEUE ? turn : program->name_count - 1 - turn;
        hp_program_append(&draft, (struct hp_step){.code = HP_FREE, .value = {name}});
    }
    if (!hp_adapter.release)
        hp_program_append(&draft, (struct hp_step){.code = HP_RESET});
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

/* False if a fresh process does not bear the result out. */
static bool reduce(struct hp_program *program, struct goal goal, double limit)
{
    const char *brief = getenv(HP_ENV_SHRINK);
    double allowed = limit * TIME_ALLOWED;
    if (brief && strtod(brief, NULL) * limit < allowed)
        allowed = strtod(brief, NULL) * (limit < 1 ? 1 : limit);
    if (goal.finding.step && goal.finding.step < program->count)
        program->count = goal.finding.step;
    hp_dialect_repair(&hp_setup.dialect, program);
    if (goal.finding.rule == HP_RULE_HANG)
        hp_setup.hang_seconds = limit * PATIENCE_WITH_HANGS;
    goal.deadline = now() + allowed;
    shrink(program, &goal);
    goal.deadline = now() + allowed;
    if (program->count <= MOST_STEPS_TO_SPELL_OUT && show_hidden_calls(program, &goal))
        shrink(program, &goal);
    hp_setup.hang_seconds = limit * HP_PATIENCE;
    const struct hp_finding *finding = hp_run_isolated(program, HP_QUIETLY);
    return finding && !hp_is_ignored(finding);
}

static bool cannot_be_reset(void)
{
    return !hp_can_restore() || (hp_adapter.traits & HP_FRESH_PROCESS);
}

void hp_reduce(struct hp_program *program)
{
    double limit = hp_setup.hang_seconds;
    hp_setup.hang_seconds = limit * HP_PATIENCE;
    const struct hp_finding *finding = hp_run_isolated(program, HP_QUIETLY);
    if (!finding || hp_is_ignored(finding))
        return;
    struct goal goal = {.finding = *finding, .is_apart = cannot_be_reset()};
    struct hp_program original = {0};
    hp_program_copy(&original, program);
    while (!reduce(program, goal, limit)) {
        hp_program_copy(program, &original);
        if (goal.is_apart)
            break;
        goal.is_apart = true;
    }
    hp_program_free(&original);
}

static bool (*passes_usually)(const struct hp_finding *finding);
static enum hp_rule sought_rule;

static bool passes_all_but_sought(const struct hp_finding *finding)
{
    return finding->rule != sought_rule && passes_usually(finding);
}

struct hp_finding hp_plainest_likeness(const struct hp_program *program,
                                       const struct hp_finding *finding)
{
    double limit = hp_setup.hang_seconds;
    struct goal goal = {.finding = *finding,
                        .classes = finding->classes,
                        .deadline = now() + TIME_FOR_LIKENESS,
                        .seeks_likeness = true,
                        .is_apart = cannot_be_reset()};
    struct hp_program plainest = {0};
    hp_program_copy(&plainest, program);
    hp_setup.hang_seconds *= PATIENCE_WITH_HANGS;
    passes_usually = hp_now.passes;
    sought_rule = finding->rule;
    hp_now.passes = passes_all_but_sought;
    hp_shrink(&hp_setup.dialect, &plainest, try_candidate, &goal);
    hp_now.passes = passes_usually;
    hp_setup.hang_seconds = limit;
    hp_program_free(&plainest);
    return goal.finding;
}
