/* Picks operands and arenas, with most of the weight on the corners where allocators break. */
#ifndef HP_VALUES_H
#define HP_VALUES_H

#include "fuzz/script/dialect.h"
#include "fuzz/script/random.h"

struct hp_picker {
    const struct hp_dialect *dialect;
    struct hp_program *program;
    uint64_t random;
};

static inline uint32_t hp_pick(struct hp_picker *picker, uint64_t bound)
{
    return hp_random_below(&picker->random, bound);
}

static inline bool hp_one_in(struct hp_picker *picker, uint32_t cases)
{
    return hp_pick(picker, cases) == 0;
}

/* A size that most arenas can serve a few times. */
uint64_t hp_pick_modest_size(struct hp_picker *picker);
/* Sets operand `at` of a step that will stand at `position`. False if no block has a name yet. */
bool hp_pick_operand(struct hp_picker *picker, struct hp_step *step, size_t at, size_t position);
/* Sets all operands of a step, which for some operations depend on each other. */
bool hp_pick_operands(struct hp_picker *picker, struct hp_step *step, size_t position);
/* Moves a number a little. */
void hp_nudge(struct hp_picker *picker, struct hp_step *step, size_t at);

void hp_pick_arena_size(struct hp_picker *picker);
void hp_pick_arena_surroundings(struct hp_picker *picker);

#endif
