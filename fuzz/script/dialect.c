#include "fuzz/script/dialect.h"

#include <inttypes.h>
#include <stdlib.h>

static bool accepts_arena(const struct hp_dialect *dialect, const struct hp_arena_plan *arena,
                          uint32_t line, struct hp_error *error)
{
    if (arena->bytes < dialect->smallest_arena || arena->bytes > dialect->largest_arena)
        return hp_refuse(error, line,
                         "this target takes arenas of %" PRIu64 " to %" PRIu64 " bytes",
                         dialect->smallest_arena, dialect->largest_arena);
    if ((arena->bytes | arena->offset) % dialect->arena_alignment)
        return hp_refuse(
            error, line,
            "this target needs an arena whose size and offset are multiples of %" PRIu32,
            dialect->arena_alignment);
    if (arena->dirt && !(dialect->classes & HP_DIRTY_ARENAS))
        return hp_refuse(error, line, "dirty-arenas is switched off");
    if (arena->reserve && !(dialect->classes & HP_RESERVES))
        return hp_refuse(error, line, "this target cannot grow into a reserve");
    return true;
}

static void repair_arena(const struct hp_dialect *dialect, struct hp_arena_plan *arena)
{
    if (arena->bytes < dialect->smallest_arena)
        arena->bytes = dialect->smallest_arena;
    if (arena->bytes > dialect->largest_arena)
        arena->bytes = dialect->largest_arena;
    arena->bytes -= arena->bytes % dialect->arena_alignment;
    arena->offset %= HP_MAX_OFFSET + 1;
    arena->offset -= arena->offset % dialect->arena_alignment;
    if (!(dialect->classes & HP_DIRTY_ARENAS))
        arena->dirt = 0;
    if (!(dialect->classes & HP_RESERVES) || arena->reserve + arena->bytes > HP_MAX_ARENA)
        arena->reserve = 0;
}

/* What can be known of the names without running anything. A resize gives a block a second name, so
 * names point at blocks, each of which is known by the index of the step that made it. */
struct usage {
    struct named {
        uint32_t block;
        uint32_t number; /* after renumbering */
    } * names;
    bool *released;
    uint32_t assigned;
};

static struct usage usage_start(const struct hp_program *program)
{
    /* Kept between calls, as every input of a campaign passes through here. */
    static struct usage usage;
    static size_t capacity;
    size_t needed = program->count > program->name_count ? program->count : program->name_count;
    if (needed >= capacity) {
        capacity = 2 * needed + 16;
        usage.names = hp_reallocate(usage.names, capacity, sizeof *usage.names);
        usage.released = hp_reallocate(usage.released, capacity, sizeof *usage.released);
    }
    for (uint32_t name = 0; name < program->name_count; name++)
        usage.names[name].number = HP_NO_NAME;
    return usage;
}

/* Why the step cannot be taken, as the end of a sentence that starts with its operation. */
static const char *objection(const struct hp_dialect *dialect, const struct usage *usage,
                             const struct hp_step *step)
{
    const struct hp_operation *operation = &dialect->operations[step->code];
    if (!operation->offered)
        return "is not offered by this target, or is switched off";
    for (size_t at = 0; operation->operands[at]; at++) {
        uint64_t value = step->value[at];
        if (operation->operands[at] == HP_BLOCK && usage->names[value].number == HP_NO_NAME)
            return "uses a name that no earlier step assigns";
        if (step->base[at] >= HP_LARGEST_PLUS && !(dialect->classes & HP_SEARCHES))
            return "uses `largest`, which needs a heap that can take its newest block back";
        if (operation->operands[at] == HP_ALIGNMENT && !hp_is_power_of_two(value) &&
            !(dialect->classes & HP_ODD_ALIGNMENTS))
            return "needs an alignment that is a power of two";
    }
    if (step->code != HP_FREE && step->code != HP_RESIZE)
        return NULL;
    if (!usage->released[usage->names[step->value[0]].block])
        return NULL;
    if (step->code == HP_RESIZE)
        return "uses a block that is already released";
    if (!(dialect->classes & HP_DOUBLE_FREES))
        return "releases a block twice, which needs the promise HP_DETECTS_DOUBLE_FREE";
    return NULL;
}

static void usage_note(struct usage *usage, const struct hp_operation *operation,
                       const struct hp_step *step, uint32_t index)
{
    usage->released[index] = false;
    if (step->code == HP_FREE)
        usage->released[usage->names[step->value[0]].block] = true;
    if (!hp_assigns(operation))
        return;
    struct named *result = &usage->names[step->result];
    result->block = step->code == HP_RESIZE ? usage->names[step->value[0]].block : index;
    if (result->number == HP_NO_NAME)
        result->number = usage->assigned++;
}

static bool sets_up(const struct hp_dialect *dialect, const struct hp_step *step)
{
    return dialect->operations[step->code].manner & HP_SETS_UP;
}

/* The nearest thing to `largest` for a heap in which it cannot be looked for. */
static void do_without_search(struct hp_step *step)
{
    for (size_t at = 0; at < HP_MAX_OPERANDS; at++) {
        if (step->base[at] < HP_LARGEST_PLUS)
            continue;
        step->base[at] = step->code == HP_FILL ? HP_LITERAL : HP_ARENA_MINUS;
        step->value[at] += step->code == HP_FILL;
    }
}

bool hp_dialect_accepts(const struct hp_dialect *dialect, const struct hp_program *program,
                        struct hp_error *error)
{
    if (!accepts_arena(dialect, &program->arena, program->arena_line, error))
        return false;
    struct usage usage = usage_start(program);
    for (uint32_t index = 0; index < program->count; index++) {
        const struct hp_step *step = &program->steps[index];
        const struct hp_operation *operation = &dialect->operations[step->code];
        const char *why = objection(dialect, &usage, step);
        if (!why && index && sets_up(dialect, step) && !sets_up(dialect, step - 1))
            why = "is for init, so it comes before all other steps";
        if (why)
            return hp_refuse(error, step->line, "`%s` %s", operation->name, why);
        usage_note(&usage, operation, step, index);
    }
    return true;
}

void hp_dialect_repair(const struct hp_dialect *dialect, struct hp_program *program)
{
    repair_arena(dialect, &program->arena);
    struct usage usage = usage_start(program);
    uint32_t kept = 0;
    for (size_t index = 0; index < program->count; index++) {
        struct hp_step step = program->steps[index];
        const struct hp_operation *operation = &dialect->operations[step.code];
        if (!(dialect->classes & HP_SEARCHES))
            do_without_search(&step);
        if (objection(dialect, &usage, &step))
            continue;
        usage_note(&usage, operation, &step, kept);
        for (size_t at = 0; operation->operands[at]; at++) {
            if (operation->operands[at] == HP_BLOCK)
                step.value[at] = usage.names[step.value[at]].number;
            step.base[at] = hp_proper_base(step.base[at], step.value[at]);
        }
        step.result = hp_assigns(operation) ? usage.names[step.result].number : 0;
        uint32_t place = kept++;
        for (; (operation->manner & HP_SETS_UP) && place &&
               !sets_up(dialect, &program->steps[place - 1]);
             place--)
            program->steps[place] = program->steps[place - 1];
        program->steps[place] = step;
    }
    program->count = kept;
    program->name_count = usage.assigned;
}
