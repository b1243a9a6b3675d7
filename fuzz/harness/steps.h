/* What the common operations mean, as calls. */
#ifndef HP_STEPS_H
#define HP_STEPS_H

#include "fuzz/script/program.h"

void hp_take_step(const struct hp_step *step);
/* Releases every n-th live block, counting by age. */
void hp_release_every(size_t n);

/* The value of a size operand. `largest` is found by making requests. */
size_t hp_size(const struct hp_step *step, size_t at);
/* Notes that a step does not apply as things stand. */
void hp_skip(const char *why);

#endif
