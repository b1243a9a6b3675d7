#include "fuzz/search/schedules.h"

/* Most races lie near the start of a call, or just after its lock is given back. */
void hp_pick_interruption(struct hp_picker *picker, struct hp_step *step)
{
    static const uint8_t spans[] = {0, 1, 1, 1, 1, 2, 2, 3, 3, 4, 5, 8};
    uint64_t most = picker->dialect->operations[step->code].typical[0];
    uint64_t range = UINT64_C(8) << hp_pick(picker, hp_one_in(picker, 4) ? 10 : 4);
    step->value[0] = hp_pick(picker, range < most ? range : most);
    step->value[1] = spans[hp_pick(picker, sizeof spans)];
}

void hp_interrupt_from(struct hp_picker *picker, size_t position)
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
