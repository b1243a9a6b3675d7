#include "fuzz/board/state.h"

#include "fuzz/board/board.h"
#include "fuzz/harness/core/memory.h"

/* Most variables start as zero. So the snapshot spells a run of zeros as a 0 and its length. It is
 * written downwards from the top of the workspace. */

static bool ranges_hold(const void *memory, size_t bytes)
{
    for (size_t at = 0; at < hp_board.range_count; at++) {
        const struct hp_range *range = &hp_board.variables[at];
        if (hp_lies_within(memory, bytes, range->start,
                           (uintptr_t)range->end - (uintptr_t)range->start))
            return true;
    }
    return false;
}

bool hp_static_data_holds(const void *memory, size_t bytes)
{
    return ranges_hold(memory, bytes) && !hp_lies_within(memory, 1, &hp_board, sizeof hp_board) &&
           !hp_lies_within(&hp_board, 1, memory, bytes);
}

static void visit_variables(void (*visit)(volatile uint8_t *byte, void *context), void *context)
{
    for (size_t at = 0; at < hp_board.range_count; at++) {
        uintptr_t end = (uintptr_t)hp_board.variables[at].end;
        for (uintptr_t byte = (uintptr_t)hp_board.variables[at].start; byte < end;) {
            if (byte == (uintptr_t)&hp_board)
                byte += sizeof hp_board;
            else
                visit((volatile uint8_t *)byte++, context);
        }
    }
}

struct snapshot_cursor {
    uint8_t *at;
    uint8_t zeros; /* of the current run: so far when writing, and still to come when reading */
    bool is_full;
};

static void remember_byte(volatile uint8_t *byte, void *context)
{
    struct snapshot_cursor *cursor = context;
    uint8_t value = *byte;
    if (!value && cursor->zeros && cursor->zeros < UINT8_MAX) {
        *cursor->at = ++cursor->zeros;
    } else if (cursor->at < hp_board.workspace + 2) {
        cursor->is_full = true;
    } else {
        *--cursor->at = value;
        cursor->zeros = !value;
        if (!value)
            *--cursor->at = 1;
    }
}

static void restore_byte(volatile uint8_t *byte, void *context)
{
    struct snapshot_cursor *cursor = context;
    uint8_t value = cursor->zeros ? 0 : *--cursor->at;
    if (!value && !cursor->zeros)
        cursor->zeros = *--cursor->at;
    cursor->zeros = (uint8_t)(cursor->zeros - !value);
    if (*byte != value)
        *byte = value;
}

static const char *flaw_of_ranges(void)
{
    static volatile char initialised = 1;
    volatile char on_stack = 0;
    for (size_t at = 0; at < hp_board.range_count; at++)
        if ((uintptr_t)hp_board.variables[at].start > (uintptr_t)hp_board.variables[at].end)
            return "a range given to hp_board_run ends before it starts";
    if (!ranges_hold((const void *)&initialised, 1) || !ranges_hold(&hp_now, sizeof hp_now) ||
        !ranges_hold(&hp_board, sizeof hp_board))
        return "the ranges given to hp_board_run must hold the .data and the .bss of the exported "
               "file, the adapter and the allocator";
    return ranges_hold((const void *)&on_stack, 1)
               ? "the ranges given to hp_board_run must leave out the stack"
               : NULL;
}

const char *hp_take_snapshot(void)
{
    struct snapshot_cursor cursor = {.at = hp_board.workspace + sizeof hp_board.workspace};
    const char *flaw = flaw_of_ranges();
    if (flaw)
        return flaw;
    visit_variables(remember_byte, &cursor);
    hp_board.snapshot = cursor.at;
    return cursor.is_full ? "a copy of the variables in the ranges does not fit: raise --ram"
                          : NULL;
}

void hp_restore_snapshot(void)
{
    struct snapshot_cursor cursor = {.at = hp_board.workspace + sizeof hp_board.workspace};
    /* The compiler cannot see that this writes to variables whose address is never taken. */
    __asm__ volatile("" ::: "memory");
    visit_variables(restore_byte, &cursor);
    __asm__ volatile("" ::: "memory");
}

size_t hp_variable_bytes(void)
{
    size_t bytes = 0;
    for (size_t at = 0; at < hp_board.range_count; at++)
        bytes += (uintptr_t)hp_board.variables[at].end - (uintptr_t)hp_board.variables[at].start;
    return bytes - sizeof hp_board;
}
