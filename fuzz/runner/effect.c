#include "fuzz/runner/effect.h"

#include "fuzz/harness/core/finding.h"
#include "fuzz/harness/host/calibrate.h"
#include "fuzz/script/dialect.h"

/* A request that the arena has plenty of room for, and so is not meant to be refused. */
static bool asks_for_little(const struct hp_program *program)
{
    for (const struct hp_step *step = program->steps; step < program->steps + program->count;
         step++)
        if (step->code == HP_ALLOC && step->base[0] == HP_LITERAL && step->value[0] &&
            step->value[0] <= program->arena.bytes / 4)
            return true;
    return false;
}

struct hp_effect hp_effect_of(const struct hp_program *program, struct hp_work work)
{
    uint32_t line = program->arena_line;
    /* One with an arena and no steps is about init alone. */
    if (!program->count)
        return (struct hp_effect){line ? "passed" : "idle", 0, "it has no step"};
    if (work.was_declined)
        return (struct hp_effect){"declined", line, "the allocator declines this arena"};
    if (work.skipped >= work.steps)
        return (struct hp_effect){"idle", 0, "every step was skipped"};
    if (!hp_now.story.served && asks_for_little(program) && !hp_serves_anything(&program->arena))
        return (struct hp_effect){"declined", line, "the allocator serves nothing in this arena"};
    return (struct hp_effect){"passed", 0, work.skipped ? "skipped" : ""};
}
