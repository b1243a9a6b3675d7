/* HP_THREAD_SAFE: calls that overlap. A step that is to be interrupted runs as a task, on a stack of
 * its own. Task 0 is the step loop, which takes all other steps and says whose turn it is. */
#ifndef HP_TASKS_H
#define HP_TASKS_H

#include "fuzz/script/program.h"

#ifndef HP_TASKS
#define HP_TASKS 4
#endif

struct hp_overlap {
    /* From the start of a step that is to be interrupted, until no call is under way. Rules that
     * need a quiet heap wait for HP_ON_QUIET. */
    bool is_on;
    bool has_second_release; /* of a block whose first is under way */
    unsigned task;           /* that is running */
};

extern struct hp_overlap hp_overlap;

/* Abandons the calls that a finding has left halfway. */
void hp_forget_tasks(void);
/* Starts the step beside the calls that are under way, once those that it must not overlap have
 * returned. Then resumes the calls whose time has come. */
void hp_take_overlapping_step(const struct hp_step *step);
void hp_finish_calls(void);

/* The rest is for the call that is running. */

/* Lets this many further steps start. */
void hp_stop_for(uint32_t steps);
/* Returns once no other call holds the lock against this one. */
void hp_wait_for_lock(const void *lock, bool to_share);
/* For a call that spins: lets another go on for a while. False if there is none. */
bool hp_give_way(void);

#endif
