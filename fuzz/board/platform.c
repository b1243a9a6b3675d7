/* The parts of fuzz/harness/core/platform.h for which a board has no sanitizer, no stack trace and no
 * second stack. */
#include "fuzz/board/board.h"

/* Where a Cortex-M has memory only if some is wired to it. */
#ifndef HP_BOARD_UNTOUCHED_RANGE
#define HP_BOARD_UNTOUCHED_RANGE (SIZE_MAX > UINT32_MAX ? HP_RANGE_BASE_64 : 0x60000000)
#endif

uint8_t *hp_untouched_range(void)
{
    return (uint8_t *)(uintptr_t)HP_BOARD_UNTOUCHED_RANGE;
}

bool hp_blame_caller(void)
{
    return false;
}

bool hp_can_poison(void)
{
    return false;
}

void hp_poison(const void *memory, size_t bytes)
{
    (void)memory, (void)bytes;
}

void hp_unpoison(const void *memory, size_t bytes)
{
    (void)memory, (void)bytes;
}

size_t hp_unpoisoned_bytes(const void *memory, size_t bytes)
{
    (void)memory;
    return bytes;
}

/* An attempt opens one heap, and has just restored every variable. */
bool hp_state_restore(void)
{
    return true;
}

void hp_fiber_enter(unsigned fiber, void (*body)(void))
{
    (void)fiber, (void)body;
    hp_give_up("calls cannot overlap on a board");
}

void hp_fiber_leave(void)
{
    hp_give_up("calls cannot overlap on a board");
}

void hp_fiber_abandon(unsigned fiber)
{
    (void)fiber;
}
