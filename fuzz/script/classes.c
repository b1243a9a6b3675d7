#include "fuzz/script/classes.h"

#define ORDINARY_SIZE 16
/* An arena is tiny too if it has less than this beyond the heap's own records. */
#define LEAST_ROOM 128U

uint32_t hp_rarest_class(uint32_t classes)
{
    static const uint32_t order[HP_NAMED_CLASSES] = {
        HP_DOUBLE_FREES, HP_WRAPPING_PRODUCTS, HP_HUGE_SIZES,   HP_TINY_ARENAS,
        HP_ODD_ARENAS,   HP_ZERO_SIZES,        HP_DIRTY_ARENAS, HP_SCHEDULES};
    for (size_t at = 0; at < HP_NAMED_CLASSES; at++)
        if (classes & order[at])
            return order[at];
    return 0;
}

static uint32_t even_step(const struct hp_dialect *dialect)
{
    return dialect->typical_alignment < 8 ? 8 : dialect->typical_alignment;
}

static uint32_t smallest_ordinary_arena(const struct hp_dialect *dialect)
{
    uint32_t bytes = dialect->overhead + LEAST_ROOM;
    bytes = bytes < HP_TINY_ARENA_LIMIT ? HP_TINY_ARENA_LIMIT : bytes;
    return bytes <= dialect->largest_arena ? bytes : 0;
}

static uint32_t classes_of_arena(const struct hp_dialect *dialect,
                                 const struct hp_arena_plan *arena)
{
    return (arena->bytes < smallest_ordinary_arena(dialect) ? HP_TINY_ARENAS : 0U) |
           ((arena->bytes | arena->offset) % even_step(dialect) ? HP_ODD_ARENAS : 0U) |
           (arena->dirt ? HP_DIRTY_ARENAS : 0U);
}

/* What an operand comes to; ORDINARY_SIZE if it is no size, or one that only a run can tell. */
static uint64_t size_at(const struct hp_dialect *dialect, const struct hp_program *program,
                        const struct hp_step *step, size_t at)
{
    char kind = dialect->operations[step->code].operands[at];
    uint64_t value = step->value[at];
    if ((kind != HP_SIZE && kind != HP_ALIGNMENT) || step->code == HP_FREE_WILD ||
        (step->code >= HP_EXTEND && step->code <= HP_REMOVE_MEMORY) ||
        step->base[at] == HP_LARGEST_MINUS)
        return ORDINARY_SIZE;
    if (step->base[at] == HP_LARGEST_PLUS)
        return value < HP_HUGE_SIZE ? ORDINARY_SIZE : value;
    return hp_size_from(dialect, step->base[at], value, program->arena.bytes);
}

static uint32_t class_of_size(const struct hp_program *program, uint64_t bytes)
{
    return !bytes                                                  ? HP_ZERO_SIZES
           : bytes >= HP_HUGE_SIZE && bytes > program->arena.bytes ? HP_HUGE_SIZES
                                                                   : 0U;
}

static uint32_t class_of_operand(const struct hp_dialect *dialect, const struct hp_program *program,
                                 const struct hp_step *step, size_t at)
{
    uint64_t bytes = size_at(dialect, program, step, at);
    if (step->code == HP_ZEROED && at < 2 &&
        (__builtin_mul_overflow(bytes, size_at(dialect, program, step, 1 - at), &bytes) ||
         bytes > dialect->size_max))
        return HP_WRAPPING_PRODUCTS;
    return class_of_size(program, bytes);
}

static bool releases_twice(const struct hp_dialect *dialect, const struct hp_program *program,
                           size_t steps)
{
    static struct hp_dialect strict;
    struct hp_program start = *program;
    struct hp_error ignored;
    if (!(dialect->classes & HP_DOUBLE_FREES))
        return false;
    strict = *dialect;
    strict.classes &= ~(uint32_t)HP_DOUBLE_FREES;
    start.count = steps;
    return !hp_dialect_accepts(&strict, &start, &ignored);
}

static bool is_wild(const struct hp_step *step)
{
    return step->code == HP_FREE_INSIDE || step->code == HP_FREE_WILD;
}

uint32_t hp_classes_used(const struct hp_dialect *dialect, const struct hp_program *program,
                         size_t steps)
{
    uint32_t classes = classes_of_arena(dialect, &program->arena);
    steps = steps < program->count ? steps : program->count;
    for (const struct hp_step *step = program->steps; step < program->steps + steps; step++) {
        for (size_t at = 0; at < HP_MAX_OPERANDS; at++)
            classes |= class_of_operand(dialect, program, step, at);
        classes |= is_wild(step) ? HP_DOUBLE_FREES : hp_interrupts(step) ? HP_SCHEDULES : 0U;
    }
    return classes | (releases_twice(dialect, program, steps) ? HP_DOUBLE_FREES : 0U);
}

static void make_arena_ordinary(const struct hp_dialect *dialect, struct hp_arena_plan *arena,
                                uint32_t classes)
{
    uint32_t even = even_step(dialect);
    classes &= classes_of_arena(dialect, arena);
    if (classes & HP_TINY_ARENAS) {
        uint32_t unit = even < dialect->arena_alignment ? dialect->arena_alignment : even;
        uint32_t more = dialect->overhead + HP_TINY_ARENA_LIMIT;
        arena->bytes = more + -more % unit + arena->bytes % even;
    }
    if (classes & HP_ODD_ARENAS) {
        arena->bytes += -arena->bytes % even;
        arena->offset -= arena->offset % even;
    }
    if (classes & HP_DIRTY_ARENAS)
        arena->dirt = 0;
}

void hp_make_ordinary(const struct hp_dialect *dialect, struct hp_program *program,
                      uint32_t classes)
{
    make_arena_ordinary(dialect, &program->arena, classes);
    for (struct hp_step *step = program->steps; step < program->steps + program->count; step++) {
        /* The second round is for a product, whose class changes with its first factor. */
        for (size_t turn = 0; turn < 2 * (size_t)HP_MAX_OPERANDS; turn++) {
            size_t at = turn % HP_MAX_OPERANDS;
            if (class_of_operand(dialect, program, step, at) & classes) {
                step->base[at] = HP_LITERAL;
                step->value[at] = ORDINARY_SIZE;
            }
        }
        if ((is_wild(step) && (classes & HP_DOUBLE_FREES)) ||
            (hp_interrupts(step) && (classes & HP_SCHEDULES)))
            step->code = 0; /* which no dialect offers */
    }
    if (!(classes & dialect->classes & HP_DOUBLE_FREES))
        return;
    static struct hp_dialect strict;
    strict = *dialect;
    strict.classes &= ~(uint32_t)HP_DOUBLE_FREES;
    hp_dialect_repair(&strict, program);
}
