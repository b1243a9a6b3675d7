#include "fuzz/script/program.h"

#include <stdlib.h>
#include <string.h>

static void reserve(struct hp_program *program, size_t count)
{
    if (program->steps && count <= program->capacity)
        return;
    program->capacity = 2 * count + 16;
    program->steps = hp_reallocate(program->steps, program->capacity, sizeof *program->steps);
}

void hp_program_append(struct hp_program *program, struct hp_step step)
{
    reserve(program, program->count + 1);
    program->steps[program->count++] = step;
}

void hp_program_insert(struct hp_program *program, size_t at, struct hp_step step)
{
    hp_program_append(program, step);
    memmove(program->steps + at + 1, program->steps + at, (program->count - 1 - at) * sizeof step);
    program->steps[at] = step;
}

void hp_program_remove(struct hp_program *program, size_t at, size_t count)
{
    if (count == 0)
        return;
    program->count -= count;
    memmove(program->steps + at, program->steps + at + count,
            (program->count - at) * sizeof *program->steps);
}

void hp_program_copy(struct hp_program *to, const struct hp_program *from)
{
    hp_program_clear(to);
    reserve(to, from->count);
    if (from->count)
        memcpy(to->steps, from->steps, from->count * sizeof *from->steps);
    to->arena = from->arena;
    to->count = from->count;
    to->name_count = from->name_count;
}

void hp_program_clear(struct hp_program *program)
{
    if (program->names) {
        for (uint32_t name = 0; name < program->name_count; name++)
            free(program->names[name]);
        free(program->names);
    }
    *program = (struct hp_program){.steps = program->steps, .capacity = program->capacity};
}

void hp_program_free(struct hp_program *program)
{
    hp_program_clear(program);
    free(program->steps);
    *program = (struct hp_program){0};
}
