/* Steps that damage the heap's records, to see what the walker makes of them. Damage adds up over
 * such steps in a row, and is undone before any other. */
#ifndef HP_DAMAGE_H
#define HP_DAMAGE_H

#include "fuzz/script/program.h"

void hp_damage_start(void);
bool hp_can_damage(void);
/* Changes the cell of the first operand: to the second, or to what `new_value` makes of it. */
void hp_damage(uint32_t *(*cell_at)(uint32_t index), const struct hp_step *step,
               uint32_t (*new_value)(uint32_t earlier, uint32_t operand));
void hp_damage_undo(void);

/* For a target's own steps, which undo their damage before they end. */
#define HP_MOST_WOUNDS 8
void hp_wound(uint32_t *cell, uint32_t value);
void hp_judge_damage(void);

#endif
