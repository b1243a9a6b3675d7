#include "fuzz/harness/core/damage.h"

#include "fuzz/harness/core/blocks.h"
#include "fuzz/harness/core/exact.h"
#include "fuzz/harness/core/finding.h"
#include "fuzz/harness/core/setup.h"

/* A walker with no memory of its own compares sums, which enough forged cells could balance. */
#define MOST_DAMAGED_CELLS 6

static struct {
    uint32_t *cell;
    uint32_t earlier;
} wounds[HP_MOST_WOUNDS];
static size_t wound_count;

void hp_damage_start(void)
{
    wound_count = 0;
}

void hp_damage_undo(void)
{
    if (!wound_count)
        return;
    while (wound_count) {
        wound_count--;
        *wounds[wound_count].cell = wounds[wound_count].earlier;
    }
    hp_blocks_hide();
}

void hp_wound(uint32_t *cell, uint32_t value)
{
    /* A walker that has been led astray may read anywhere in the arena. */
    if (!wound_count)
        hp_blocks_expose();
    wounds[wound_count].cell = cell;
    wounds[wound_count++].earlier = *cell;
    *cell = value;
}

void hp_judge_damage(void)
{
    hp_arena_remember(NULL, 0);
    hp_enter("check");
    hp_exact_target.judge_damage();
    hp_leave();
    hp_arena_expect_unchanged();
    hp_tell(HP_ON_DAMAGE, NULL);
}

void hp_damage(uint32_t *(*cell_at)(uint32_t index), const struct hp_step *step,
               uint32_t (*new_value)(uint32_t earlier, uint32_t operand))
{
    if (wound_count == MOST_DAMAGED_CELLS)
        hp_damage_undo();
    uint32_t *cell = cell_at((uint32_t)step->value[0]);
    if (!cell)
        return;
    hp_wound(cell,
             new_value ? new_value(*cell, (uint32_t)step->value[1]) : (uint32_t)step->value[1]);
    hp_judge_damage();
}

bool hp_can_damage(void)
{
    return hp_setup.exact && hp_exact_target.metadata_cell;
}
