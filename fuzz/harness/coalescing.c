#include "fuzz/harness/coalescing.h"

#include <string.h>

#include "fuzz/harness/calls.h"
#include "fuzz/harness/finding.h"

#define REMEMBERED_ARENAS 1021

static size_t largest_when_fresh(const struct hp_program *program)
{
    static struct measurement {
        struct hp_arena_plan arena;
        size_t largest;
        bool taken;
    } measurements[REMEMBERED_ARENAS];
    const struct hp_arena_plan *arena = &program->arena;
    struct measurement *measurement =
        &measurements[(arena->bytes + 97 * arena->offset + 31 * arena->dirt) % REMEMBERED_ARENAS];
    if (measurement->taken && memcmp(&measurement->arena, arena, sizeof *arena) == 0)
        return measurement->largest;
    size_t largest = 0;
    if (hp_open_heap(program)) {
        largest = hp_largest();
        hp_close_heap();
    }
    *measurement = (struct measurement){*arena, largest, true};
    return largest;
}

void hp_check_coalescing(const struct hp_program *program, size_t largest_when_emptied)
{
    size_t fresh = largest_when_fresh(program);
    if (fresh == largest_when_emptied)
        return;
    hp_now.call = "release";
    hp_violation(HP_RULE_COALESCING,
                 hp_text("a largest request of %zu bytes, as on the fresh heap", fresh),
                 hp_text("%zu bytes, with every block released", largest_when_emptied));
}
