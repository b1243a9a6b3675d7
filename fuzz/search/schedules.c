#include "fuzz/search/schedules.h"

#define STEPS_BEFORE_RACE 8

/* Most races lie near the start of a call, or just after its lock is given back. */
void hp_pick_interruption(struct hp_picker *picker, struct hp_step *step)
{
    static const uint8_t spans[] = {0, 1, 1, 1, 1, 2, 2, 3, 3, 4, 5, 8};
    uint64_t most = picker->dialect->operations[step->code].typical[0];
    uint64_t range = UINT64_C(8) << hp_pick(picker, hp_one_in(picker, 4) ? 10 : 4);
    step->value[0] = hp_pick(picker, range < most ? range : most);
    step->value[1] = spans[hp_pick(picker, sizeof spans)];
}

/* Interrupts the first step from there on that may be. */
static void interrupt_from(struct hp_picker *picker, size_t position)
{
    const struct hp_operation *operations = picker->dialect->operations;
    struct hp_program *program = picker->program;
    bool is_locked = operations[HP_INTERRUPT_LOCKED].offered &&
                     operations[HP_INTERRUPT_LOCKED].typical[0] > 1 && hp_one_in(picker, 3);
    struct hp_step step = {.code = is_locked ? HP_INTERRUPT_LOCKED : HP_INTERRUPT};
    while (position < program->count &&
           !(operations[program->steps[position].code].manner & HP_OVERLAPS))
        position++;
    hp_pick_interruption(picker, &step);
    if (position < program->count)
        hp_program_insert(program, position, step);
}

/* Half of the time a rare operation has the same chance as any other. */
static uint8_t pick_overlapping_code(struct hp_picker *picker)
{
    bool by_weight = hp_one_in(picker, 2);
    uint32_t total = 0;
    uint8_t chosen = HP_ALLOC;
    for (size_t code = 0; code < HP_CODE_COUNT; code++) {
        const struct hp_operation *operation = &picker->dialect->operations[code];
        uint32_t weight = by_weight ? operation->weight : 1;
        if (operation->offered && (operation->manner & HP_OVERLAPS) && weight &&
            hp_pick(picker, total += weight) < weight)
            chosen = (uint8_t)code;
    }
    return chosen;
}

/* With operands that are likely to be served. */
static void insert_plain_step(struct hp_picker *picker, uint8_t code, size_t position)
{
    struct hp_step step = {.code = code};
    const char *operands = picker->dialect->operations[code].operands;
    if (!hp_pick_operands(picker, &step, position))
        return;
    for (size_t at = 0; operands[at]; at++) {
        if (operands[at] == HP_ALIGNMENT && !hp_one_in(picker, 4))
            step.value[at] = (uint64_t)picker->dialect->typical_alignment << hp_pick(picker, 5);
        if (operands[at] != HP_SIZE || hp_one_in(picker, 8))
            continue;
        step.base[at] = HP_LITERAL;
        step.value[at] =
            (code == HP_ZEROED && !at) || hp_one_in(picker, 4) ? 1 : hp_pick_modest_size(picker);
    }
    step.result = code == HP_RESIZE ? (uint32_t)step.value[0] : picker->program->name_count++;
    hp_program_insert(picker->program, position, step);
}

static void append_overlapping_steps(struct hp_picker *picker, uint32_t count)
{
    for (; count; count--)
        insert_plain_step(picker, pick_overlapping_code(picker), picker->program->count);
}

static void keep_quiet_start(struct hp_program *program, size_t count)
{
    program->count = count < program->count ? count : program->count;
    for (size_t index = program->count; index-- > 0;)
        if (hp_interrupts(&program->steps[index]) || program->steps[index].code == HP_CHURN)
            hp_program_remove(program, index, 1);
}

/* A race needs few steps, but just the right point. So short inputs, which cost little, try many. */
static void start_races(struct hp_picker *picker)
{
    struct hp_program *program = picker->program;
    keep_quiet_start(program, hp_pick(picker, STEPS_BEFORE_RACE));
    for (size_t index = program->count; index-- > 0;)
        if (program->steps[index].code == HP_FILL)
            hp_program_remove(program, index, 1);
    if (program->arena.bytes > picker->dialect->overhead + HP_DEFAULT_ARENA / 4)
        hp_pick_arena_size(picker);
    for (uint32_t left = hp_pick(picker, 4); left; left--)
        insert_plain_step(picker, HP_ALLOC, program->count);
    for (uint32_t round = 1 + hp_pick(picker, 3); round; round--) {
        size_t first = program->count;
        append_overlapping_steps(picker, 2 + hp_pick(picker, 3));
        interrupt_from(picker, first);
    }
}

/* An input is kept for a step that took a new path. This makes that step race, on either side. */
static void race_with_kept_step(struct hp_picker *picker)
{
    struct hp_program *program = picker->program;
    uint32_t uses[HP_CODE_COUNT] = {0}, total = 0;
    size_t chosen = 0;
    for (size_t index = 0; index < program->count; index++)
        uses[program->steps[index].code]++;
    /* Each operation that is there has the same chance. */
    for (size_t index = 0; index < program->count; index++) {
        uint8_t code = program->steps[index].code;
        uint32_t weight = 1 + 64 / uses[code];
        if ((picker->dialect->operations[code].manner & HP_OVERLAPS) &&
            hp_pick(picker, total += weight) < weight)
            chosen = index;
    }
    if (!total) {
        start_races(picker);
        return;
    }
    keep_quiet_start(program, chosen + 1);
    size_t first = program->count - 1;
    if (hp_one_in(picker, 2))
        insert_plain_step(picker, pick_overlapping_code(picker), first);
    append_overlapping_steps(picker, 1 + hp_pick(picker, 3));
    interrupt_from(picker, first);
}

void hp_mutate_schedule(struct hp_picker *picker)
{
    uint32_t way = hp_pick(picker, 4);
    if (way == 1)
        race_with_kept_step(picker);
    else if (way)
        start_races(picker);
    while (hp_one_in(picker, way ? 4 : 2))
        interrupt_from(picker, hp_pick(picker, picker->program->count));
}

void hp_shorten_schedule(struct hp_picker *picker)
{
    struct hp_program *program = picker->program;
    for (uint32_t left = 1 + hp_pick(picker, 3); left && program->count > 1; left--)
        hp_program_remove(program, hp_pick(picker, program->count), 1);
    for (uint32_t left = hp_pick(picker, 3); left; left--) {
        size_t index = hp_pick(picker, program->count);
        struct hp_step step = program->steps[index];
        hp_program_remove(program, index, 1);
        hp_program_insert(program, hp_pick(picker, program->count + 1), step);
    }
    for (struct hp_step *step = program->steps; step < program->steps + program->count; step++) {
        if (hp_interrupts(step) && hp_one_in(picker, 4))
            step->value[0] = hp_pick(picker, 2 * step->value[0] + 8);
        if (hp_interrupts(step) && hp_one_in(picker, 2))
            step->value[1] = hp_pick(picker, 6);
    }
}

static bool makes_calls(const struct hp_dialect *dialect, const struct hp_step *step)
{
    return !(dialect->operations[step->code].manner & (HP_PREPARES | HP_SETS_UP | HP_DAMAGES));
}

void hp_remove_from_schedule(const struct hp_dialect *dialect, struct hp_program *program,
                             size_t first, size_t count)
{
    for (size_t index = 0; index < first; index++) {
        struct hp_step *step = &program->steps[index];
        uint64_t span = step->value[1], later = 0; /* the first that makes calls is its own */
        for (size_t at = index + 1; hp_interrupts(step) && at < first + count && later <= span;
             at++)
            if (makes_calls(dialect, &program->steps[at]) && later++ && at >= first)
                step->value[1]--;
    }
    hp_program_remove(program, first, count);
}
