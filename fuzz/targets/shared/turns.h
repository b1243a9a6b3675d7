/* An exact model under calls that overlap. Each call gets the lock in the order in which the model took
 * it, and is judged by a copy of the model from then. No schedule is lost by that: a call that is to be
 * first at the lock is started first, and interrupted at once. */
#ifndef HP_TURNS_H
#define HP_TURNS_H

#include "fuzz/harness/core/tasks.h"

/* Before calls begin to overlap. */
void hp_turns_start(void (*copy_model)(void));
/* As soon as the model has taken a call. One that changes nothing may leave it to the lock hook. */
void hp_turn_take(void);
/* In the lock hook, in place of hp_report_lock. */
void hp_turn_lock(void);

#endif
