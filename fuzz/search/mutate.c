#include "fuzz/search/mutate.h"

#include "fuzz/script/bytes.h"
#include "fuzz/script/classes.h"
#include "fuzz/search/schedules.h"
#include "fuzz/search/values.h"

/* Programs grow freely up to here; `churn` and `fill` make the long runs. */
#define COMFORTABLE_STEPS 48
#define SETTING_WEIGHT 8
#define CHOICE_WEIGHT 30
#define SHORT_CHURN 256U
#define INPUTS_FOR_EACH_LONG_RUN 3000
#define INPUTS_FOR_EACH_LARGE_ONE 500

static size_t pick_position(struct hp_picker *picker)
{
    size_t count = picker->program->count;
    return hp_one_in(picker, 3) ? count : hp_pick(picker, count + 1);
}

static uint32_t weight_of(const struct hp_dialect *dialect, size_t code)
{
    return dialect->operations[code].offered ? dialect->operations[code].weight : 0;
}

static uint8_t pick_code(struct hp_picker *picker)
{
    uint32_t total = 0;
    for (size_t code = 0; code < HP_CODE_COUNT; code++)
        total += weight_of(picker->dialect, code);
    uint32_t draw = hp_pick(picker, total);
    for (size_t code = 0; total; code++) {
        if (draw < weight_of(picker->dialect, code))
            return (uint8_t)code;
        draw -= weight_of(picker->dialect, code);
    }
    return 0;
}

static bool insert_operation(struct hp_picker *picker, uint8_t code, size_t position)
{
    struct hp_step step = {.code = code};
    if (!hp_pick_operands(picker, &step, position))
        return false;
    if (hp_interrupts(&step))
        hp_pick_interruption(picker, &step);
    step.result = code == HP_RESIZE ? (uint32_t)step.value[0] : picker->program->name_count++;
    hp_program_insert(picker->program, position, step);
    return true;
}

/* Returns how many steps that took. */
static size_t insert_answers(struct hp_picker *picker, uint8_t code, size_t position, size_t most)
{
    size_t count = !most || hp_one_in(picker, 4) ? 0
                   : hp_one_in(picker, 2)        ? most
                                                 : 1 + hp_pick(picker, most);
    for (size_t at = 0; at < count; at++)
        insert_operation(picker, code, position);
    return count;
}

static void insert_steps(struct hp_picker *picker, size_t position, uint32_t count)
{
    for (uint32_t attempt = 0, made = 0; made < count && attempt < 4 * count; attempt++) {
        if (!insert_operation(picker, pick_code(picker), position))
            continue;
        if (picker->dialect->choices && hp_one_in(picker, 2))
            position += insert_answers(picker, HP_CHOOSE, position, picker->dialect->choices);
        position++;
        made++;
    }
}

static void insert_one(struct hp_picker *picker)
{
    insert_steps(picker, pick_position(picker), 1);
}

static void insert_several(struct hp_picker *picker)
{
    insert_steps(picker, pick_position(picker), 2 + hp_pick(picker, 7));
}

/* The same operation several times, for thresholds on counts and for damage in several places. */
static void insert_series(struct hp_picker *picker)
{
    uint8_t code = pick_code(picker);
    size_t position = pick_position(picker);
    for (uint32_t left = 2 + hp_pick(picker, 5); left; left--)
        if (insert_operation(picker, code, position))
            position++;
}

static uint32_t put_alloc(struct hp_picker *picker, size_t *position, uint64_t size)
{
    struct hp_step step = {
        .code = HP_ALLOC, .value = {size}, .result = picker->program->name_count++};
    hp_program_insert(picker->program, (*position)++, step);
    return step.result;
}

/* A row of blocks, perhaps on an exactly full heap, of which some are then released in any order
 * and asked for again: every arrangement of free and used neighbours comes from here. */
static void insert_row(struct hp_picker *picker)
{
    struct hp_program *program = picker->program;
    size_t position = pick_position(picker);
    struct {
        uint32_t name;
        uint64_t size;
    } row[6] = {{0}};
    uint32_t count = 1 + hp_pick(picker, 6);
    bool alike = hp_one_in(picker, 2);
    for (uint32_t at = 0; at < count; at++) {
        row[at].size = at && alike ? row[0].size : hp_pick_modest_size(picker);
        row[at].name = put_alloc(picker, &position, row[at].size);
    }
    if (hp_one_in(picker, 3)) {
        struct hp_step rest = {.code = hp_one_in(picker, 2) ? HP_ALLOC : HP_FILL,
                               .base = {HP_LARGEST_PLUS},
                               .result = program->name_count++};
        hp_program_insert(program, position++, rest);
    }
    for (uint32_t left = 1 + hp_pick(picker, count); left; left--) {
        uint32_t at = hp_pick(picker, count--);
        hp_program_insert(program, position++,
                          (struct hp_step){.code = HP_FREE, .value = {row[at].name}});
        if (left == 1 && hp_one_in(picker, 2))
            put_alloc(picker, &position, row[at].size);
        row[at] = row[count];
    }
    insert_steps(picker, position, hp_pick(picker, 3));
}

static void remove_steps(struct hp_picker *picker)
{
    struct hp_program *program = picker->program;
    size_t first = hp_pick(picker, program->count);
    size_t most = program->count - first;
    if (most)
        hp_program_remove(program, first, hp_one_in(picker, 2) ? 1 : 1 + hp_pick(picker, most));
}

static void change_operand(struct hp_picker *picker)
{
    if (!picker->program->count)
        return;
    size_t index = hp_pick(picker, picker->program->count);
    struct hp_step *step = &picker->program->steps[index];
    const char *operands = picker->dialect->operations[step->code].operands;
    size_t at = hp_pick(picker, HP_MAX_OPERANDS);
    while (at && !operands[at])
        at--;
    if (!operands[at])
        return;
    if (operands[at] != HP_BLOCK && hp_one_in(picker, 2))
        hp_nudge(picker, step, at);
    else
        hp_pick_operand(picker, step, at, index);
    if (step->code == HP_RESIZE)
        step->result = (uint32_t)step->value[0];
}

static void move_step(struct hp_picker *picker)
{
    struct hp_program *program = picker->program;
    if (!program->count)
        return;
    size_t index = hp_pick(picker, program->count);
    struct hp_step step = program->steps[index];
    hp_program_remove(program, index, 1);
    hp_program_insert(program, pick_position(picker), step);
}

static void repeat_steps(struct hp_picker *picker)
{
    struct hp_program *program = picker->program;
    size_t first = hp_pick(picker, program->count);
    size_t count = 1 + hp_pick(picker, 4);
    if (first + count > program->count)
        return;
    uint32_t times = 1 + hp_pick(picker, hp_one_in(picker, 8) ? 64 : 3);
    for (size_t at = 0; at < times * count; at++)
        hp_program_insert(program, first + count + at, program->steps[first + at % count]);
}

static void nudge_arena(struct hp_picker *picker)
{
    struct hp_step carrier = {.code = HP_ALLOC, .value = {picker->program->arena.bytes}};
    hp_nudge(picker, &carrier, 0);
    picker->program->arena.bytes = carrier.value[0];
}

static void start_afresh(struct hp_picker *picker)
{
    hp_program_clear(picker->program);
    hp_pick_arena_size(picker);
    hp_pick_arena_surroundings(picker);
    if (hp_one_in(picker, 3))
        insert_row(picker);
    insert_steps(picker, picker->program->count, 1 + hp_pick(picker, 24));
    insert_answers(picker, HP_SETTING, 0, picker->dialect->settings);
}

static void graft(struct hp_picker *picker, const struct hp_program *donor)
{
    struct hp_program *program = picker->program;
    size_t position = pick_position(picker);
    size_t first = hp_one_in(picker, 2) ? 0 : hp_pick(picker, donor->count);
    for (size_t index = first; index < donor->count && index < first + COMFORTABLE_STEPS; index++) {
        struct hp_step step = donor->steps[index];
        for (size_t at = 0; at < HP_MAX_OPERANDS; at++)
            if (picker->dialect->operations[step.code].operands[at] == HP_BLOCK)
                step.value[at] += program->name_count;
        step.result += program->name_count;
        hp_program_insert(program, position++, step);
    }
    program->name_count += donor->name_count;
}

/* The longest has enough requests to wrap a 16-bit counter. */
static void start_long_run(struct hp_picker *picker)
{
    static const uint64_t lengths[] = {1100, 1100, 4400, 17600, 140000};
    struct hp_step churn = {.code = HP_CHURN,
                            .value = {lengths[hp_pick(picker, 5)], 1 + hp_pick(picker, 128)}};
    hp_program_clear(picker->program);
    hp_pick_arena_surroundings(picker);
    picker->program->arena.bytes = picker->dialect->overhead + 2048 + hp_pick(picker, 4096);
    hp_program_append(picker->program, churn);
    insert_steps(picker, 1, hp_pick(picker, 4));
}

/* Each call on blocks whose length no longer fits 16 bits. Chance seldom gets there, as it takes
 * a large arena, a large block and a reason to move it. */
static void start_large_blocks(struct hp_picker *picker)
{
    struct hp_program *program = picker->program;
    uint64_t size = 65536 + hp_pick(picker, hp_one_in(picker, 2) ? 64 : 32768);
    size_t end = 0;
    hp_program_clear(program);
    hp_pick_arena_surroundings(picker);
    program->arena.bytes = picker->dialect->overhead + (5 + hp_pick(picker, 12)) * 65536;
    uint32_t block = put_alloc(picker, &end, size);
    put_alloc(picker, &end, hp_one_in(picker, 2) ? size : hp_pick_modest_size(picker) % 4096);
    const struct hp_step last_steps[] = {
        {.code = HP_RESIZE, .value = {block, size + hp_pick(picker, 2 * size)}, .result = block},
        {.code = HP_ALIGNED, .value = {UINT64_C(16) << hp_pick(picker, 13), size}, .result = block},
        {.code = HP_ZEROED, .value = {1, size}, .result = block},
        /* In 32 bits this product wraps to more than either factor. */
        {.code = HP_ZEROED, .value = {65537, 65536 + hp_pick(picker, 3)}, .result = block},
    };
    hp_program_append(program, last_steps[hp_one_in(picker, 2) ? 0 : 1 + hp_pick(picker, 3)]);
    insert_steps(picker, program->count, hp_pick(picker, 3));
}

/* A long run costs as much as thousands of other inputs, so its descendants are cut back. */
static void shorten_churns(struct hp_picker *picker)
{
    for (size_t index = 0; index < picker->program->count; index++) {
        struct hp_step *step = &picker->program->steps[index];
        if (step->code == HP_CHURN && step->value[0] > SHORT_CHURN)
            step->value[0] = hp_pick(picker, SHORT_CHURN);
    }
}

/* A step costs as much as there are live blocks, and a heap on host memory never refuses. */
static void thin_out_fills(const struct hp_dialect *dialect, struct hp_program *program)
{
    uint64_t blocks = 0;
    for (size_t index = 0; index < program->count; index++) {
        struct hp_step *step = &program->steps[index];
        uint64_t size = hp_size_from(dialect, step->base[0], step->value[0], program->arena.bytes);
        if (step->code != HP_FILL || !size)
            continue;
        uint64_t more = program->arena.bytes / size;
        blocks += more < HP_MOST_IN_FILL ? more : HP_MOST_IN_FILL;
        if (blocks > 2 * HP_MOST_IN_FILL)
            step->code = 0; /* which no dialect offers */
    }
}

static void avoid(struct hp_picker *picker, uint32_t avoided)
{
    struct hp_program *program = picker->program;
    hp_make_ordinary(picker->dialect, program, avoided);
    for (size_t index = program->count; index-- > 0;)
        if (avoided & HP_OPERATION_BIT(program->steps[index].code))
            hp_program_remove(program, index, 1);
}

static void settle(struct hp_picker *picker)
{
    shorten_churns(picker);
    thin_out_fills(picker->dialect, picker->program);
    if (hp_one_in(picker, INPUTS_FOR_EACH_LONG_RUN))
        start_long_run(picker);
    else if (hp_one_in(picker, INPUTS_FOR_EACH_LARGE_ONE))
        start_large_blocks(picker);
    if (picker->dialect->avoided)
        avoid(picker, picker->dialect->avoided);
    hp_dialect_repair(picker->dialect, picker->program);
}

/* Nothing says beforehand how often an adapter calls hp_choose, or how many points a call has. */
void hp_learn(struct hp_dialect *dialect, const struct hp_lessons *lessons)
{
    uint32_t widest =
        lessons->widest_choice < INT32_MAX ? (uint32_t)lessons->widest_choice : INT32_MAX;
    dialect->avoided = (uint32_t)lessons->avoided;
    dialect->settings = (uint16_t)lessons->settings;
    dialect->choices = (uint16_t)lessons->choices;
    dialect->operations[HP_SETTING].weight = lessons->settings ? SETTING_WEIGHT : 0;
    dialect->operations[HP_CHOOSE].weight = lessons->choices ? CHOICE_WEIGHT : 0;
    dialect->operations[HP_SETTING].typical[0] = dialect->operations[HP_CHOOSE].typical[0] =
        2 * widest;
    for (size_t is_locked = 0; is_locked < 2; is_locked++)
        dialect->operations[HP_INTERRUPT + is_locked].typical[0] =
            1 + (uint32_t)lessons->points[is_locked];
}

void hp_mutate(const struct hp_dialect *dialect, struct hp_program *program,
               const struct hp_program *donor, uint64_t seed)
{
    static void (*const mutations[])(struct hp_picker *) = {
        insert_one,     insert_one,     insert_one,         insert_one,
        insert_several, insert_several, insert_series,      insert_row,
        insert_row,     change_operand, change_operand,     change_operand,
        change_operand, change_operand, remove_steps,       remove_steps,
        remove_steps,   move_step,      repeat_steps,       nudge_arena,
        start_afresh,   start_afresh,   hp_pick_arena_size, hp_pick_arena_surroundings,
    };
    struct hp_picker picker = {dialect, program, seed};
    if (donor && hp_one_in(&picker, 8))
        graft(&picker, donor);
    for (uint32_t left = 1 + hp_pick(&picker, 3); left; left--)
        mutations[hp_pick(&picker, sizeof mutations / sizeof *mutations)](&picker);
    if (dialect->classes & HP_SCHEDULES)
        hp_mutate_schedule(&picker);
    if (program->count > COMFORTABLE_STEPS && !hp_one_in(&picker, 4))
        remove_steps(&picker);
    settle(&picker);
}

size_t hp_mutate_bytes(const struct hp_dialect *dialect, struct hp_bytes input,
                       struct hp_bytes donor, uint8_t *out, size_t room, uint64_t seed)
{
    static struct hp_program program;
    static struct hp_program other;
    struct hp_error ignored;
    bool has_donor = donor.length && hp_decode(dialect, donor.data, donor.length, &other, &ignored);
    if (hp_decode(dialect, input.data, input.length, &program, &ignored) || program.count) {
        hp_mutate(dialect, &program, has_donor ? &other : NULL, seed);
    } else {
        struct hp_picker picker = {dialect, &program, seed};
        start_afresh(&picker);
        settle(&picker);
    }
    return hp_encode(dialect, &program, out, room);
}
