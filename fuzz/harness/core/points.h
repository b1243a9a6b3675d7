/* The points at which a call can be interrupted: before each of its accesses to memory other than its
 * own stack, and before it takes or gives back a lock. fuzz/points/ reports them. */
#ifndef HP_POINTS_H
#define HP_POINTS_H

#include "fuzz/harness/core/tasks.h"

#define HP_MOST_INTERRUPTIONS 4

/* Where the next step is to be interrupted. */
struct hp_plan {
    struct hp_interruption {
        bool is_locked; /* only the points at which it holds a lock count; else only the others */
        uint32_t point;
        uint32_t steps;
    } all[HP_MOST_INTERRUPTIONS];
    unsigned count;
};

extern struct hp_plan hp_plan;

void hp_plan_interruption(bool is_locked, const struct hp_step *step);
void hp_hand_over_plan(unsigned task);
/* At the start of a step that overlaps others. Its stack lies below `frame`. */
void hp_start_counting_points(const void *frame);

/* At its end. */
void hp_note_missed_points(void);

void hp_count_point(const void *address, const void *site);
/* `site` is the instruction that is about to touch `address`. */
static inline void hp_pass_point(const void *address, const void *site)
{
    if (hp_overlap.is_on)
        hp_count_point(address, site);
}

#endif
