/* Interruptions, for the mutator and the shrinker. */
#ifndef HP_SCHEDULES_H
#define HP_SCHEDULES_H

#include "fuzz/search/values.h"

void hp_pick_interruption(struct hp_picker *picker, struct hp_step *step);
void hp_mutate_schedule(struct hp_picker *picker);
/* Takes a line or two out, and changes the order of the rest and where they are interrupted. */
void hp_shorten_schedule(struct hp_picker *picker);
/* Removes steps so that each interruption still spans those of its steps that are left. */
void hp_remove_from_schedule(const struct hp_dialect *dialect, struct hp_program *program,
                             size_t first, size_t count);

#endif
