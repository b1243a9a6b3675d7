#include "fuzz/harness/core/points.h"

#include "fuzz/harness/core/counters.h"
#include "fuzz/harness/core/finding.h"
#include "fuzz/harness/core/holdings.h"

/* A call spins if it touches only these few addresses, this many times on end. A wrong guess does
 * no harm, as any call may be overtaken at any point. */
#define RECENT_ADDRESSES 8
#define STALE_POINTS 96
/* Most calls are over before it is worth looking. */
#define UNSUSPECTED_POINTS 64
/* For a spin that goes unnoticed, such as one on the call's own stack. */
#define LONGEST_TURN 50000

struct hp_plan hp_plan;

static struct course {
    uintptr_t frame;
    const void *recent[RECENT_ADDRESSES];
    uint32_t accesses; /* in this turn */
    uint32_t stale, fresh;
    uint32_t points[2]; /* passed with no lock held, and with one */
    struct hp_plan plan;
} courses[HP_TASKS];

void hp_plan_interruption(bool is_locked, const struct hp_step *step)
{
    if (&hp_points_are_built_in && hp_plan.count < HP_MOST_INTERRUPTIONS)
        hp_plan.all[hp_plan.count++] =
            (struct hp_interruption){is_locked, (uint32_t)step->value[0], (uint32_t)step->value[1]};
}

void hp_hand_over_plan(unsigned task)
{
    courses[task].plan = hp_plan;
}

void hp_note_missed_points(void)
{
    const struct course *course = &courses[hp_overlap.task];
    for (const struct hp_interruption *planned = course->plan.all;
         planned < course->plan.all + course->plan.count; planned++)
        if (planned->point >= course->points[planned->is_locked])
            HP_OUTCOME("skipped: its interruption, as it has only %u such points",
                       (unsigned)course->points[planned->is_locked]);
}

void hp_start_counting_points(const void *frame)
{
    struct course *course = &courses[hp_overlap.task];
    *course = (struct course){.plan = course->plan, .frame = (uintptr_t)frame};
}

/* No call instruction is shorter than four bytes. */
static void mark_site(uint64_t *sites, const void *site)
{
    uintptr_t number = (uintptr_t)site / 4;
    sites[number / 64 % HP_SITE_WORDS] |= UINT64_C(1) << number % 64;
}

static void stop_if_planned(struct course *course, const void *site)
{
    bool is_locked = hp_locks_held[hp_overlap.task] != 0;
    uint32_t point = course->points[is_locked]++;
    uint64_t *most = &hp_counters->lessons.points[is_locked];
    *most = *most > point ? *most : point + 1;
    mark_site(hp_counters->sites.passed, site);
    for (const struct hp_interruption *planned = course->plan.all;
         planned < course->plan.all + course->plan.count; planned++) {
        if (planned->point != point || planned->is_locked != is_locked)
            continue;
        mark_site(hp_counters->sites.interrupted, site);
        hp_stop_for(planned->steps);
    }
}

static bool is_spinning(struct course *course, const void *address)
{
    for (size_t at = 0; at < RECENT_ADDRESSES; at++)
        if (course->recent[at] == address)
            return ++course->stale >= STALE_POINTS;
    course->recent[course->fresh++ % RECENT_ADDRESSES] = address;
    course->stale = 0;
    return false;
}

void hp_count_point(const void *address, const void *site)
{
    struct course *course = &courses[hp_overlap.task];
    uintptr_t here = (uintptr_t)__builtin_frame_address(0);
    bool is_shared = (uintptr_t)address - here > course->frame - here;
    if (++course->accesses > UNSUSPECTED_POINTS &&
        (course->accesses > LONGEST_TURN || (is_shared && is_spinning(course, address)))) {
        course->accesses = course->stale = 0;
        hp_give_way();
    }
    if (is_shared && course->plan.count)
        stop_if_planned(course, site);
}
