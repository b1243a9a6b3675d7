/* Interruptions, for the mutator and the shrinker. */
#ifndef HP_SCHEDULES_H
#define HP_SCHEDULES_H

#include "fuzz/search/values.h"

void hp_pick_interruption(struct hp_picker *picker, struct hp_step *step);
/* Interrupts the first step from there on that may be. */
void hp_interrupt_from(struct hp_picker *picker, size_t position);
/* Removes steps so that each interruption still spans those of its steps that are left. */
void hp_remove_from_schedule(const struct hp_dialect *dialect, struct hp_program *program,
                             size_t first, size_t count);

#endif
