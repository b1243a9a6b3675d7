#include "fuzz/board/probe.h"

#include <string.h>

#include "fuzz/board/attempt.h"
#include "fuzz/board/play.h"
#include "fuzz/board/state.h"
#include "fuzz/harness/core/arena.h"
#include "fuzz/harness/host/calibrate.h"

#define PROBED_BYTES 16

static struct hp_ending probe_ending;

static bool passes_any_finding(const struct hp_finding *finding)
{
    (void)finding;
    return true;
}

/* What this breaks is left for the scripts to show. */
static void make_probing_request(void)
{
    static struct hp_program program;
    hp_program_clear(&program);
    program.arena = hp_board.probe.arena;
    hp_dialect_repair(&hp_setup.dialect, &program);
    hp_program_append(&program,
                      (struct hp_step){.code = HP_ALLOC, .value = {hp_board.probe.bytes}});
    program.name_count = 1;
    hp_now.passes = passes_any_finding;
    hp_now.unobserved = true;
    if (hp_begin_logged_input(&program))
        hp_take_logged_step(program.steps);
}

/* NULL if it is refused. */
static const uint8_t *first_block(struct hp_arena_plan arena, size_t bytes)
{
    hp_board.probe.arena = arena;
    hp_board.probe.bytes = bytes;
    probe_ending = hp_attempt(make_probing_request);
    return hp_live.count ? hp_live.blocks[0]->address : NULL;
}

bool hp_serves_anything(const struct hp_arena_plan *arena)
{
    struct hp_arena_plan kept = *arena; /* as an attempt restores the caller's */
    return first_block(kept, 1) || first_block(kept, PROBED_BYTES);
}

const char *hp_probe_allocator(void)
{
    if (hp_setup.exact || hp_setup.memory == HP_IN_HOST)
        return NULL;
    struct hp_arena_plan arena = {.bytes =
                                      hp_setup.dialect.smallest_arena + HP_BOARD_WORKSPACE / 4};
    const uint8_t *block = first_block(arena, PROBED_BYTES);
    if (probe_ending.status && strcmp(probe_ending.status, HP_LOG_NOT_RUN) == 0)
        return hp_text("a first request could not be tried: %s", probe_ending.cause);
    if (first_block(arena, PROBED_BYTES) != block && !hp_setup.off_repeatability)
        return "the same first request was given two different answers. Give hp_board_run the "
               "ranges of all the allocator's variables, or else switch off `repeatability`";
    bool is_static = block && hp_static_data_holds(block, 1);
    if (hp_setup.memory == HP_IN_STATIC_DATA && block && !is_static && !hp_arena_holds(block, 1))
        return "the allocator's static memory is in none of the ranges given to hp_board_run";
    if (!is_static && hp_setup.memory != HP_IN_STATIC_DATA)
        return NULL;
    hp_board.static_reach = HP_DEFAULT_ARENA;
    while (hp_board.static_reach < hp_variable_bytes() && hp_board.static_reach < HP_MAX_ARENA)
        hp_board.static_reach *= 2;
    return NULL;
}
