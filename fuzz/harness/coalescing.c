#include "fuzz/harness/coalescing.h"

#include <string.h>

#include "fuzz/harness/calls.h"
#include "fuzz/harness/finding.h"
#include "fuzz/harness/statistics.h"

#define REMEMBERED_ARENAS 1021

struct hp_room hp_measure_room(void)
{
    size_t largest = hp_largest();
    return (struct hp_room){largest, hp_statistics_latest()};
}

static struct hp_room room_when_fresh(const struct hp_program *program)
{
    static struct measurement {
        struct hp_arena_plan arena;
        struct hp_room room;
        bool taken;
    } measurements[REMEMBERED_ARENAS];
    const struct hp_arena_plan *arena = &program->arena;
    struct measurement *measurement =
        &measurements[(arena->bytes + 97 * arena->offset + 31 * arena->dirt) % REMEMBERED_ARENAS];
    if (measurement->taken && memcmp(&measurement->arena, arena, sizeof *arena) == 0)
        return measurement->room;
    struct hp_room room = {0};
    if (hp_open_heap(program)) {
        room = hp_measure_room();
        hp_close_heap();
    }
    *measurement = (struct measurement){*arena, room, true};
    return room;
}

void hp_check_coalescing(const struct hp_program *program, struct hp_room emptied)
{
    struct hp_room fresh = room_when_fresh(program);
    hp_now.call = "release";
    if (fresh.largest == emptied.largest)
        hp_statistics_compare(emptied.statistics, fresh.statistics);
    else
        hp_violation(HP_RULE_COALESCING,
                     hp_text("a largest request of %zu bytes, as on the fresh heap", fresh.largest),
                     hp_text("%zu bytes, with every block released", emptied.largest));
}
