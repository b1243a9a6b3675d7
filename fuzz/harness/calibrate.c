#include "fuzz/harness/calibrate.h"

#include <sanitizer/asan_interface.h>
#include <stdlib.h>
#include <string.h>

#include "fuzz/harness/blocks.h"
#include "fuzz/harness/counters.h"
#include "fuzz/harness/isolate.h"
#include "fuzz/harness/setup.h"
#include "fuzz/harness/state.h"
#include "fuzz/protocol.h"

#define SMALL_REQUEST 16
#define LARGEST_OVERHEAD (UINT32_C(1) << 26)

#pragma weak __asan_locate_address

static struct answer {
    bool served;
    bool from_static_data;
    bool fits_static_data;
    bool from_malloc;
} * answer;

static bool is_from_malloc(void *address)
{
    return __asan_locate_address &&
           strcmp(__asan_locate_address(address, NULL, 0, NULL, NULL), "heap") == 0;
}

static void look_at_first_block(const char *outcome)
{
    (void)outcome;
    if (!hp_live.count)
        return;
    const struct hp_block *block = hp_live.blocks[0];
    *answer = (struct answer){true, hp_static_data_holds(block->address, 1),
                              hp_static_data_holds(block->address, block->requested),
                              hp_setup.memory == HP_IN_HOST && is_from_malloc(block->address)};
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

static struct answer ask_small(uint32_t arena_bytes)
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

static uint32_t measure_static_reach(uint32_t arena_bytes)
{
    uint32_t reach = HP_DEFAULT_ARENA;
    while (reach < HP_MAX_ARENA && reach < hp_setup.dialect.size_max &&
           ask((struct hp_arena_plan){.bytes = arena_bytes}, reach).fits_static_data)
        reach *= 2;
    return reach;
}

/* In coarse steps, since instrumentation makes the variables of one build larger than another's. */
static void settle_on_static_data(void)
{
    hp_setup.memory = HP_IN_STATIC_DATA;
    hp_setup.static_capacity = HP_HUGE_SIZE;
    while (hp_setup.static_capacity < hp_static_data_bytes() &&
           hp_setup.static_capacity < INT32_MAX)
        hp_setup.static_capacity *= 2;
}

static struct hp_measured measure(void)
{
    uint32_t ample = hp_setup.dialect.smallest_arena + HP_DEFAULT_ARENA;
    struct answer first = ask_small(ample);
    if (hp_setup.memory == HP_IN_HOST)
        return (struct hp_measured){.from_malloc = first.from_malloc};
    if (hp_setup.memory == HP_IN_ARENA && !first.from_static_data)
        return (struct hp_measured){.overhead = measure_overhead()};
    settle_on_static_data();
    return (struct hp_measured){.static_reach = measure_static_reach(ample)};
}

void hp_calibrate(void)
{
    struct hp_measured *measured = &hp_setup.measured;
    char *text = getenv(HP_ENV_MEASURED);
    if (text) {
        measured->overhead = (uint32_t)strtoul(text, &text, 10);
        measured->static_reach = (uint32_t)strtoul(text, &text, 10);
        measured->from_malloc = (uint32_t)strtoul(text, &text, 10);
    } else {
        *measured = measure();
    }
    if (measured->static_reach)
        settle_on_static_data();
    hp_setup.dialect.overhead = measured->overhead;
    hp_setup.applies[HP_RULE_BOUNDS] |= measured->from_malloc;
}
