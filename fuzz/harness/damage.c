#include "fuzz/harness/damage.h"

#include "fuzz/harness/arena.h"
#include "fuzz/harness/blocks.h"
#include "fuzz/harness/exact.h"
#include "fuzz/harness/finding.h"

/* A walker with no memory of its own compares sums, which enough forged cells could balance. */
#define MOST_DAMAGED_CELLS 6

#pragma weak hp_exact_target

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

static uint32_t *any_cell(uint32_t index)
{
    size_t skipped = -(uintptr_t)hp_arena.start % sizeof(uint32_t);
    size_t cells = hp_arena.bytes < skipped ? 0 : (hp_arena.bytes - skipped) / sizeof(uint32_t);
    return cells ? (uint32_t *)(void *)(hp_arena.start + skipped) + index % cells : NULL;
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
    hp_arena_check_guards();
}

void hp_damage(const struct hp_step *step)
{
    uint32_t index = (uint32_t)step->value[0];
    uint32_t operand = (uint32_t)step->value[1];
    if (wound_count == MOST_DAMAGED_CELLS)
        hp_damage_undo();
    uint32_t *cell =
        step->code == HP_SCRIBBLE ? any_cell(index) : hp_exact_target.metadata_cell(index);
    if (!cell)
        return;
    hp_wound(cell, step->code == HP_FLIP    ? *cell ^ operand
                   : step->code == HP_CLONE ? *hp_exact_target.metadata_cell(operand)
                                            : operand);
    hp_judge_damage();
}
