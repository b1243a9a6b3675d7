#include "fuzz/harness/host/calibrate.h"

#include <stdlib.h>

#include "fuzz/harness/core/arena.h"
#include "fuzz/harness/core/backing.h"
#include "fuzz/harness/core/blocks.h"
#include "fuzz/harness/core/counters.h"
#include "fuzz/harness/core/setup.h"
#include "fuzz/harness/host/isolate.h"
#include "fuzz/harness/host/state.h"
#include "fuzz/protocol.h"

#define SMALL_REQUEST 16
#define LARGEST_OVERHEAD (UINT32_C(1) << 26)

static struct answer {
    bool served;
    bool from_static_data;
    bool fits_static_data;
    bool from_malloc;
} * answer;

static bool is_from_malloc(const void *address)
{
    for (size_t at = 0; at < hp_backing.count; at++)
        if (hp_lies_within(address, 1, hp_backing.chunks[at].start, hp_backing.chunks[at].bytes))
            return true;
    return false;
}

static void look_at_first_block(const char *outcome)
{
    (void)outcome;
    if (!hp_live.count)
        return;
    const struct hp_block *block = hp_live.blocks[0];
    *answer = (struct answer){true, hp_static_data_holds(block->address, 1),
                              hp_static_data_holds(block->address, block->requested),
                              !hp_arena_is_near(block->address) && is_from_malloc(block->address)};
}

static bool passes_everything(const struct hp_finding *finding)
{
    (void)finding;
    return true;
}

static struct answer ask(struct hp_arena_plan arena, size_t bytes)
{
    struct hp_step step = {.code = HP_ALLOC, .value = {bytes}};
    struct hp_program program = {.arena = arena, .steps = &step, .count = 1, .name_count = 1};
    if (!answer)
        answer = hp_shared_memory(sizeof *answer);
    *answer = (struct answer){0};
    hp_dialect_repair(&hp_setup.dialect, &program);
    program.count = program.name_count = 1; /* even if `alloc` is off */
    struct hp_progress now = hp_now;
    struct hp_counters counters = *hp_counters;
    double limit = hp_setup.hang_seconds;
    hp_setup.hang_seconds = limit * HP_PATIENCE;
    hp_now.observe = look_at_first_block;
    hp_now.passes = passes_everything;
    hp_now.unobserved = true;
    hp_run_isolated(&program, HP_QUIETLY);
    hp_now = now;
    *hp_counters = counters;
    hp_setup.hang_seconds = limit;
    return *answer;
}

bool hp_serves_anything(const struct hp_arena_plan *arena)
{
    return ask(*arena, 1).served || ask(*arena, SMALL_REQUEST).served;
}

static struct answer ask_small(uint64_t arena_bytes)
{
    return ask((struct hp_arena_plan){.bytes = arena_bytes}, SMALL_REQUEST);
}

static uint32_t measure_overhead(void)
{
    uint32_t too_small = 0;
    uint32_t enough = 64;
    for (; !ask_small(enough).served; enough *= 4) {
        if (enough >= LARGEST_OVERHEAD)
            return 0;
        too_small = enough;
    }
    while (enough - too_small > 64 + enough / 256) {
        uint32_t middle = too_small + (enough - too_small) / 2;
        *(ask_small(middle).served ? &enough : &too_small) = middle;
    }
    return too_small;
}

static uint32_t measure_static_reach(uint64_t arena_bytes)
{
    uint32_t reach = HP_DEFAULT_ARENA;
    while (reach < HP_MAX_ARENA && reach < hp_setup.dialect.size_max &&
           ask((struct hp_arena_plan){.bytes = arena_bytes}, reach).fits_static_data)
        reach *= 2;
    return reach;
}

static struct hp_measured measure(void)
{
    uint64_t ample = hp_setup.dialect.smallest_arena + HP_DEFAULT_ARENA;
    struct answer first = ask_small(ample);
    /* It may turn to malloc only once the arena is used up. */
    bool may_overflow = hp_setup.memory == HP_IN_HOST ||
                        hp_promises(HP_SURVIVES_BACKING_FAILURE | HP_RETURNS_BACKING);
    if (first.from_malloc ||
        (may_overflow && !hp_setup.is_untouched &&
         ask((struct hp_arena_plan){.bytes = HP_TINY_ARENA_LIMIT}, HP_DEFAULT_ARENA).from_malloc))
        return (struct hp_measured){.from_malloc = true};
    if (hp_setup.memory == HP_IN_HOST)
        return (struct hp_measured){0};
    if (hp_setup.memory == HP_IN_ARENA && !first.from_static_data)
        return (struct hp_measured){.overhead = measure_overhead()};
    hp_take_measures((struct hp_measured){.static_reach = HP_DEFAULT_ARENA},
                     hp_static_data_bytes());
    return (struct hp_measured){.static_reach = measure_static_reach(ample)};
}

void hp_calibrate(void)
{
    struct hp_measured measured;
    char *text = getenv(HP_ENV_MEASURED);
    if (text) {
        measured.overhead = (uint32_t)strtoul(text, &text, 10);
        measured.static_reach = (uint32_t)strtoul(text, &text, 10);
        measured.from_malloc = (uint32_t)strtoul(text, &text, 10);
    } else {
        measured = measure();
    }
    hp_take_measures(measured, hp_static_data_bytes());
}
