/* scribble CELL VALUE: overwrites any cell of the arena. */
#include "fuzz/harness/core/arena.h"
#include "fuzz/harness/core/damage.h"
#include "fuzz/harness/core/steps.h"

static uint32_t *any_cell(uint32_t index)
{
    size_t skipped = -(uintptr_t)hp_arena.start % sizeof(uint32_t);
    size_t cells = hp_arena.bytes < skipped ? 0 : (hp_arena.bytes - skipped) / sizeof(uint32_t);
    return cells ? (uint32_t *)(void *)(hp_arena.start + skipped) + index % cells : NULL;
}

static void take_scribble(const struct hp_step *step)
{
    hp_damage(any_cell, step, NULL);
}

const struct hp_operation_code hp_scribble_operation = {hp_can_damage, take_scribble};
