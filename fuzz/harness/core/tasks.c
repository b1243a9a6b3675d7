#include "fuzz/harness/core/tasks.h"

#include "fuzz/harness/core/backing.h"
#include "fuzz/harness/core/choices.h"
#include "fuzz/harness/core/conflicts.h"
#include "fuzz/harness/core/counters.h"
#include "fuzz/harness/core/holdings.h"
#include "fuzz/harness/core/points.h"
#include "fuzz/harness/core/steps.h"

/* Calls that give way this often, with none of them getting any further, wait for each other. */
#define MOST_IDLE_TURNS 10000

struct hp_overlap hp_overlap;

/* What the harness keeps about the call that is running. */
struct call_state {
    const struct hp_step *taking;
    const char *call;
    bool is_aside;
    int depth;
    size_t actor;
    bool is_resumed;
    struct hp_expectation expected;
    struct hp_choices choices;
    uint32_t to_pass, to_fail;
    bool has_failed;
};

static struct task {
    const struct hp_step *step; /* NULL if it is idle */
    uint64_t due;               /* it goes on once this many steps have started */
    uint64_t stopped_at;        /* orders those that are due together */
    const void *lock;           /* that it waits for; NULL if it spins */
    struct call_state state;
    bool is_waiting, has_waited;
    bool to_share;
} tasks[HP_TASKS];

static uint64_t steps_started, stops;
static unsigned idle_turns;
static bool has_interrupted;

/* Most steps have none, and a copy of the whole is slow under AddressSanitizer. */
static void copy_choices(struct hp_choices *to, const struct hp_choices *from)
{
    for (to->count = 0; to->count < from->count; to->count++)
        to->values[to->count] = from->values[to->count];
    to->next = from->next;
    to->has_varied = from->has_varied;
}

static void save_call(struct call_state *state)
{
    state->taking = hp_now.taking;
    state->call = hp_now.call;
    state->is_aside = hp_now.is_aside;
    state->depth = hp_now.depth;
    state->actor = hp_now.actor;
    state->is_resumed = hp_now.is_resumed;
    state->expected = hp_expected;
    copy_choices(&state->choices, &hp_choices);
    state->to_pass = hp_backing.to_pass;
    state->to_fail = hp_backing.to_fail;
    state->has_failed = hp_backing.has_failed;
}

static void restore_call(const struct call_state *state)
{
    hp_now.taking = state->taking;
    hp_now.call = state->call;
    hp_now.is_aside = state->is_aside;
    hp_now.depth = state->depth;
    hp_now.actor = state->actor;
    hp_now.is_resumed = state->is_resumed;
    hp_expected = state->expected;
    copy_choices(&hp_choices, &state->choices);
    hp_backing.to_pass = state->to_pass;
    hp_backing.to_fail = state->to_fail;
    hp_backing.has_failed = state->has_failed;
}

void hp_forget_tasks(void)
{
    for (unsigned at = 0; hp_overlap.is_on && at < HP_TASKS; at++) {
        if (at && tasks[at].step)
            hp_fiber_abandon(at);
        tasks[at].step = NULL;
    }
    hp_overlap = (struct hp_overlap){0};
    hp_now.actor = 0;
    hp_now.is_resumed = has_interrupted = false;
    hp_plan.count = 0;
}

/* Of the unfinished calls, other than the step loop's own. */
static struct task *first_due(void)
{
    struct task *first = NULL;
    for (struct task *task = tasks + 1; task < tasks + HP_TASKS; task++)
        if (task->step && (!first || task->due < first->due ||
                           (task->due == first->due && task->stopped_at < first->stopped_at)))
            first = task;
    return first;
}

static void check_if_quiet(void)
{
    if (tasks[0].step || first_due())
        return;
    hp_overlap.is_on = false;
    hp_counters->schedules += has_interrupted;
    has_interrupted = false;
    hp_now.calls++; /* what was listed meanwhile is out of date */
    hp_place_waiting_blocks();
    hp_tell(HP_ON_QUIET, NULL);
    hp_overlap.has_second_release = false;
    hp_tell(HP_ON_STEP, NULL);
}

static void take_own_turn(void)
{
    struct task *task = &tasks[hp_overlap.task];
    hp_start_counting_points(__builtin_frame_address(0));
    hp_take_inner_step(task->step);
    hp_note_missed_points();
    task->step = NULL;
    task->is_waiting = false;
    idle_turns = 0;
}

static void run_tasks_for_ever(void)
{
    for (;;) {
        take_own_turn();
        hp_fiber_leave();
    }
}

/* A call that spins is mentioned only the first time. */
static void tell_of_pause(struct task *task)
{
    if (!task->is_waiting || !task->has_waited)
        hp_show_outcome();
    task->has_waited = task->has_waited || task->is_waiting;
    hp_now.outcome = "";
    hp_now.is_resumed = true;
}

/* From the step loop: runs the task until it returns, stops or waits. */
static void give_turn(struct task *task)
{
    save_call(&tasks[0].state);
    restore_call(&task->state);
    hp_overlap.task = (unsigned)(task - tasks);
    hp_fiber_enter(hp_overlap.task, run_tasks_for_ever);
    hp_overlap.task = 0;
    check_if_quiet();
    tell_of_pause(task);
    save_call(&task->state);
    restore_call(&tasks[0].state);
}

static bool is_locked_out(const struct task *task)
{
    return task->is_waiting && task->lock &&
           hp_holder_against(task->lock, (unsigned)(task - tasks), task->to_share) < HP_TASKS;
}

/* The holder of the lock if that can go on; else each in turn. */
static struct task *helper_for(const struct task *waiter)
{
    static unsigned turn;
    turn = idle_turns ? turn : 0;
    unsigned holder =
        waiter->lock ? hp_holder_against(waiter->lock, (unsigned)(waiter - tasks), waiter->to_share)
                     : HP_TASKS;
    for (unsigned tries = 0; tries <= HP_TASKS; tries++) {
        unsigned at = tries || idle_turns ? turn++ % HP_TASKS : holder;
        if (at && at < HP_TASKS && tasks[at].step && &tasks[at] != waiter &&
            !is_locked_out(&tasks[at]))
            return &tasks[at];
    }
    return NULL;
}

static void report_deadlock(const struct task *waiter)
{
    if (waiter != tasks)
        restore_call(&waiter->state);
    hp_violation(HP_RULE_DEADLOCK, "a call that can go on",
                 waiter->lock ? "each waits for a lock that another holds"
                              : "each spins, waiting for another");
}

/* From the step loop: lets another call go on in place of one that waits. */
static void help(const struct task *waiter)
{
    struct task *helper = helper_for(waiter);
    if (++idle_turns > MOST_IDLE_TURNS || (!helper && is_locked_out(waiter)))
        report_deadlock(waiter);
    if (helper)
        give_turn(helper);
}

/* From the step loop: until the call returns, or its script stops it. */
static void advance(struct task *task)
{
    do {
        if (task->is_waiting)
            help(task);
        if (!is_locked_out(task))
            give_turn(task);
    } while (task->is_waiting);
}

void hp_stop_for(uint32_t steps)
{
    struct task *task = &tasks[hp_overlap.task];
    task->due = steps_started + steps;
    task->stopped_at = stops++;
    task->is_waiting = false;
    has_interrupted = true;
    idle_turns = 0;
    HP_OUTCOME("interrupted");
    if (hp_now.sees_interruption)
        hp_now.sees_interruption();
    hp_fiber_leave();
}

static void wait_a_turn(const void *lock, bool to_share)
{
    struct task *task = &tasks[hp_overlap.task];
    task->is_waiting = true;
    task->lock = lock;
    task->to_share = to_share;
    HP_OUTCOME(lock ? "waits for a lock" : "waits for another call");
    if (hp_overlap.task) {
        hp_fiber_leave();
    } else {
        tell_of_pause(task);
        help(task);
    }
    task->is_waiting = false;
}

void hp_wait_for_lock(const void *lock, bool to_share)
{
    while (hp_holder_against(lock, hp_overlap.task, to_share) < HP_TASKS)
        wait_a_turn(lock, to_share);
}

bool hp_give_way(void)
{
    for (unsigned at = 0; at < HP_TASKS; at++) {
        if (tasks[at].step && at != hp_overlap.task) {
            wait_a_turn(NULL, false);
            return true;
        }
    }
    return false;
}

void hp_finish_calls(void)
{
    for (struct task *task; (task = first_due());)
        advance(task);
}

/* A call under way that has to return before the step may start; or NULL. */
static struct task *obstacle_to(const struct hp_step *step)
{
    struct task *first = first_due();
    size_t under_way = 0;
    for (struct task *task = tasks + 1; task < tasks + HP_TASKS; task++)
        under_way += task->step != NULL;
    if (!first || hp_overlap.has_second_release || !hp_may_overlap(step) ||
        (hp_plan.count && under_way == HP_TASKS - 1))
        return first;
    if (under_way == 1 && hp_may_release_again(step, first->step))
        return NULL;
    for (struct task *task = tasks + 1; task < tasks + HP_TASKS; task++)
        if (task->step && hp_conflict(step, task->step))
            return task;
    return NULL;
}

static void start_task(const struct hp_step *step)
{
    struct task *task = tasks + 1;
    while (task->step)
        task++;
    task->step = step;
    task->is_waiting = task->has_waited = false;
    task->due = steps_started;
    save_call(&task->state);
    task->state.actor = hp_now.step;
    hp_hand_over_plan((unsigned)(task - tasks));
    if (!hp_overlap.is_on)
        hp_begin_sharing();
    hp_overlap.is_on = true;
    advance(task);
}

static void take_beside_tasks(const struct hp_step *step)
{
    tasks[0].step = step;
    tasks[0].has_waited = false;
    take_own_turn();
    check_if_quiet();
}

void hp_take_overlapping_step(const struct hp_step *step)
{
    for (struct task *task; (task = obstacle_to(step));)
        advance(task);
    steps_started++;
    if (hp_plan.count && hp_may_overlap(step)) {
        start_task(step);
    } else {
        if (hp_overlap.is_on)
            take_beside_tasks(step);
        else
            hp_take_inner_step(step);
        if (hp_plan.count)
            HP_OUTCOME("skipped: its interruption, as it may not overlap other steps");
        hp_show_outcome();
        hp_now.is_resumed = false;
    }
    hp_plan.count = 0;
    for (struct task *task; (task = first_due()) && task->due <= steps_started;)
        advance(task);
}
