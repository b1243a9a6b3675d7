#include "fuzz/harness/calibrate.h"

#include "fuzz/harness/blocks.h"
#include "fuzz/harness/isolate.h"
#include "fuzz/harness/setup.h"
#include "fuzz/harness/state.h"

#define SMALL_REQUEST 16
#define LARGEST_OVERHEAD (UINT32_C(1) << 26)
/* An allocator that hangs should not hold up each start for the whole limit. */
#define PATIENCE 0.1

static struct answer {
    bool served;
    bool from_static_data;
} * answer;

static void look_at_first_block(const char *outcome)
{
    (void)outcome;
    if (hp_live.count)
        *answer = (struct answer){true, hp_static_data_holds(hp_live.blocks[0]->address, 1)};
}

static struct answer ask(uint32_t arena_bytes)
{
    struct hp_step step = {.code = HP_ALLOC, .value = {SMALL_REQUEST}};
    struct hp_program program = {
        .arena = {.bytes = arena_bytes}, .steps = &step, .count = 1, .name_count = 1};
    double limit = hp_setup.hang_seconds;
    if (!answer)
        answer = hp_shared_memory(sizeof *answer);
    *answer = (struct answer){0};
    hp_dialect_repair(&hp_setup.dialect, &program);
    hp_setup.hang_seconds = limit * PATIENCE;
    hp_now.observe = look_at_first_block;
    hp_run_isolated(&program, HP_QUIETLY);
    hp_now.observe = NULL;
    hp_setup.hang_seconds = limit;
    return *answer;
}

bool hp_serves_from_static_data(void)
{
    return ask(hp_setup.dialect.smallest_arena + HP_DEFAULT_ARENA).from_static_data;
}

void hp_measure_overhead(void)
{
    if (hp_setup.memory != HP_IN_ARENA || hp_setup.exact)
        return;
    uint32_t too_small = 0;
    uint32_t enough = 64;
    for (; !ask(enough).served; enough *= 4) {
        if (enough >= LARGEST_OVERHEAD)
            return;
        too_small = enough;
    }
    while (enough - too_small > 64 + enough / 256) {
        uint32_t middle = too_small + (enough - too_small) / 2;
        *(ask(middle).served ? &enough : &too_small) = middle;
    }
    hp_setup.dialect.overhead = too_small;
}
