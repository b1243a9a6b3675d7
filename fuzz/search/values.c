#include "fuzz/search/values.h"

/* How far back a step looks for a block to use. */
#define RECENT_STEPS 64

static unsigned size_bits(const struct hp_picker *picker)
{
    return 64U - (unsigned)__builtin_clzll(picker->dialect->size_max | 0xFF);
}

/* Mostly within a header's length, sometimes within a page. */
static uint64_t pick_distance(struct hp_picker *picker)
{
    switch (hp_pick(picker, 8)) {
    case 0:
    case 1:
        return 0;
    case 2:
        return 1;
    case 3:
    case 4:
        return (uint64_t)picker->dialect->typical_alignment * hp_pick(picker, 9);
    case 5:
        return hp_pick(picker, 17);
    case 6:
        return hp_pick(picker, 80);
    default:
        return hp_pick(picker, UINT32_C(2) << hp_pick(picker, 13));
    }
}

static uint64_t near(struct hp_picker *picker, uint64_t value)
{
    uint64_t distance = pick_distance(picker);
    return distance <= value && hp_one_in(picker, 2) ? value - distance : value + distance;
}

static uint64_t pick_constant(struct hp_picker *picker)
{
    const struct hp_dialect *dialect = picker->dialect;
    if (!dialect->constant_count)
        return hp_pick(picker, 256);
    uint64_t constant = dialect->constants[hp_pick(picker, dialect->constant_count)];
    /* The allocator may count in words where we count in bytes. */
    return hp_one_in(picker, 5) ? constant * dialect->typical_alignment : constant;
}

/* A half, a quarter and so on, or anything up to that. */
static uint64_t pick_share_of(struct hp_picker *picker, uint64_t whole)
{
    uint64_t share = whole >> (1 + hp_pick(picker, hp_one_in(picker, 2) ? 3 : 20));
    return !share || hp_one_in(picker, 2) ? share : 1 + hp_random(&picker->random) % share;
}

uint64_t hp_pick_modest_size(struct hp_picker *picker)
{
    uint64_t arena = picker->program->arena.bytes;
    arena -= arena > picker->dialect->overhead ? picker->dialect->overhead : 0;
    if (arena > HP_HUGE_SIZE && hp_one_in(picker, 2))
        return pick_share_of(picker, arena);
    switch (hp_pick(picker, 6)) {
    case 0:
        return 1 + hp_pick(picker, 32);
    case 1:
    case 2:
        return 8 * (uint64_t)(1 + hp_pick(picker, 12));
    case 3:
        return 1 + hp_pick(picker, 256);
    default:
        return 1 + hp_pick(picker, (arena & UINT32_MAX) >> (1 + hp_pick(picker, 4)));
    }
}

static bool borrow_size(struct hp_picker *picker, uint64_t *size)
{
    const struct hp_program *program = picker->program;
    if (!program->count)
        return false;
    const struct hp_step *step = &program->steps[hp_pick(picker, program->count)];
    const char *operands = picker->dialect->operations[step->code].operands;
    for (size_t at = HP_MAX_OPERANDS; at-- > 0;) {
        if (operands[at] == HP_SIZE && step->base[at] == HP_LITERAL) {
            *size = step->value[at];
            return true;
        }
    }
    return false;
}

static uint64_t pick_literal_size(struct hp_picker *picker)
{
    uint64_t size = 0;
    uint64_t other = 0;
    uint32_t kind = hp_pick(picker, 32);
    if (kind < 1)
        return hp_pick(picker, 3);
    if (kind < 4)
        return near(picker, UINT64_C(1) << hp_pick(picker, 14));
    if (kind < 6)
        return near(picker, UINT64_C(1) << hp_pick(picker, size_bits(picker)));
    if (kind < 7) /* where a narrower or signed type ends */
        return near(picker, UINT64_C(1) << ((8U << hp_pick(picker, 3)) - hp_pick(picker, 2)));
    if (kind < 9)
        return near(picker, pick_constant(picker));
    if (kind < 14 && borrow_size(picker, &size))
        return hp_one_in(picker, 2) ? size : near(picker, size);
    /* What two neighbours hold together. */
    if (kind < 16 && borrow_size(picker, &size) && borrow_size(picker, &other))
        return size + other + pick_distance(picker);
    return hp_pick_modest_size(picker);
}

static void pick_size(struct hp_picker *picker, uint8_t *base, uint64_t *value)
{
    static const uint8_t bases[] = {HP_MAX_MINUS,    HP_MAX_MINUS,     HP_MAX_MINUS,
                                    HP_ARENA_PLUS,   HP_ARENA_MINUS,   HP_LARGEST_PLUS,
                                    HP_LARGEST_PLUS, HP_LARGEST_MINUS, HP_LARGEST_MINUS};
    uint32_t kind = hp_pick(picker, 64);
    *base = kind < sizeof bases ? bases[kind] : HP_LITERAL;
    *value = *base == HP_LITERAL ? pick_literal_size(picker) : pick_distance(picker);
}

static uint64_t pick_alignment(struct hp_picker *picker)
{
    if ((picker->dialect->classes & HP_ODD_ALIGNMENTS) && hp_one_in(picker, 16))
        return hp_pick(picker, 100);
    return UINT64_C(1) << (hp_one_in(picker, 4) ? hp_pick(picker, size_bits(picker))
                                                : 3 + hp_pick(picker, 6));
}

static uint32_t pick_word(struct hp_picker *picker)
{
    switch (hp_pick(picker, 6)) {
    case 0:
        return UINT32_C(1) << hp_pick(picker, 32);
    case 1:
        return UINT32_C(1) << hp_pick(picker, 5);
    case 2:
        return (uint32_t)hp_random(&picker->random);
    case 3:
        return UINT32_MAX - hp_pick(picker, 8);
    default:
        return hp_pick(picker, UINT32_C(2) << hp_pick(picker, 10));
    }
}

static bool released_between(const struct hp_program *program, size_t assignment, size_t position)
{
    uint32_t name = program->steps[assignment].result;
    for (size_t index = assignment + 1; index < position; index++)
        if (program->steps[index].code == HP_FREE && program->steps[index].value[0] == name)
            return true;
    return false;
}

/* The newest or the oldest block that no step has released, if all requests were served. */
static bool pick_next_in_order(const struct hp_picker *picker, size_t position, uint64_t *name)
{
    const struct hp_program *program = picker->program;
    for (size_t turn = 0; turn < position; turn++) {
        size_t index = picker->dialect->order == HP_AS_A_QUEUE ? turn : position - 1 - turn;
        const struct hp_step *step = &program->steps[index];
        *name = step->result;
        if (hp_assigns(&picker->dialect->operations[step->code]) &&
            !released_between(program, index, position))
            return true;
    }
    return false;
}

/* Prefers a block that is still live; a stale one now and then tries the misuse checks. */
static bool pick_block(struct hp_picker *picker, size_t position, uint64_t *name)
{
    const struct hp_program *program = picker->program;
    if (picker->dialect->order != HP_IN_ANY_ORDER && position <= 4 * RECENT_STEPS &&
        !hp_one_in(picker, 8))
        return pick_next_in_order(picker, position, name);
    size_t span = position > RECENT_STEPS && !hp_one_in(picker, 4) ? RECENT_STEPS : position;
    bool any = hp_one_in(picker, 10);
    bool found = false;
    for (int attempt = 0; span && attempt < 12; attempt++) {
        size_t index = position - 1 - hp_pick(picker, span);
        if (!hp_assigns(&picker->dialect->operations[program->steps[index].code]))
            continue;
        *name = program->steps[index].result;
        found = true;
        if (any || !released_between(program, index, position))
            break;
    }
    return found;
}

bool hp_pick_operand(struct hp_picker *picker, struct hp_step *step, size_t at, size_t position)
{
    const struct hp_operation *operation = &picker->dialect->operations[step->code];
    uint64_t *value = &step->value[at];
    switch (operation->operands[at]) {
    case HP_BLOCK:
        return pick_block(picker, position, value);
    case HP_SIZE:
        pick_size(picker, &step->base[at], value);
        return true;
    case HP_ALIGNMENT:
        *value = pick_alignment(picker);
        return true;
    case HP_WORD:
        *value = pick_word(picker);
        return true;
    default:
        *value = hp_pick(picker, operation->typical[at] >> hp_pick(picker, 2));
        return true;
    }
}

/* Two factors whose product wraps to something small, in size_t or in a narrower type. */
static void pick_wrapping_product(struct hp_picker *picker, uint64_t *count, uint64_t *size)
{
    unsigned bits = hp_one_in(picker, 4) ? 16U << hp_pick(picker, 2) : size_bits(picker);
    uint64_t most = UINT64_MAX >> (64 - bits);
    *size =
        hp_one_in(picker, 2) ? 2 + hp_pick(picker, 64) : UINT64_C(2) << hp_pick(picker, bits - 1);
    *count = most / *size + 1 + (*size < 4096 ? hp_pick(picker, 12) : hp_pick(picker, 2));
    if (*size >= 4096 && hp_one_in(picker, 4))
        *size += 1;
}

static void pick_product(struct hp_picker *picker, struct hp_step *step)
{
    size_t one = hp_pick(picker, 2);
    uint32_t kind = hp_pick(picker, 8);
    if (kind == 0)
        return;
    step->base[one] = HP_LITERAL;
    step->value[one] = kind < 4 ? 1 : hp_pick(picker, 9);
    if (kind < 6)
        return;
    step->base[1 - one] = HP_LITERAL;
    pick_wrapping_product(picker, &step->value[one], &step->value[1 - one]);
}

bool hp_pick_operands(struct hp_picker *picker, struct hp_step *step, size_t position)
{
    for (size_t at = 0; picker->dialect->operations[step->code].operands[at]; at++)
        if (!hp_pick_operand(picker, step, at, position))
            return false;
    if (step->code == HP_ZEROED)
        pick_product(picker, step);
    if (step->code == HP_FILL && hp_one_in(picker, 2)) {
        step->base[0] = HP_LARGEST_PLUS;
        step->value[0] = 0;
    }
    /* Memory comes and goes in pieces that are worth having. */
    if (step->code >= HP_EXTEND && step->code <= HP_REMOVE_MEMORY && !hp_one_in(picker, 4)) {
        step->base[0] = HP_LITERAL;
        step->value[0] = step->code == HP_REMOVE_MEMORY
                             ? pick_share_of(picker, picker->program->arena.bytes)
                             : picker->dialect->smallest_arena + 8 * (uint64_t)hp_pick(picker, 512);
    }
    if (step->code == HP_CHURN) {
        step->base[1] = HP_LITERAL;
        step->value[1] = hp_pick_modest_size(picker);
    }
    return true;
}

void hp_nudge(struct hp_picker *picker, struct hp_step *step, size_t at)
{
    uint64_t *value = &step->value[at];
    switch (picker->dialect->operations[step->code].operands[at]) {
    case HP_BLOCK:
        break;
    case HP_SIZE:
        *value = near(picker, *value);
        break;
    case HP_ALIGNMENT:
        *value = hp_one_in(picker, 2) ? *value * 2 : *value / 2;
        break;
    default:
        *value = (uint32_t)(*value > 0 && hp_one_in(picker, 2) ? *value - 1 : *value + 1);
    }
}

void hp_pick_arena_size(struct hp_picker *picker)
{
    uint32_t kind = hp_pick(picker, 256);
    uint64_t bytes = picker->dialect->smallest_arena;
    if (picker->dialect->overhead > bytes && kind >= 10)
        bytes = picker->dialect->overhead;
    if (kind < 20)
        bytes += hp_pick(picker, 130);
    else if (kind < 130)
        bytes += 128 + 8 * (uint64_t)hp_pick(picker, 112);
    else if (kind < 200)
        bytes += 1024 + hp_pick(picker, 4096);
    else if (kind < 220)
        bytes = near(picker, (UINT64_C(64) << hp_pick(picker, 9)) + hp_pick(picker, 2) * bytes);
    else if (kind < 228)
        bytes = near(picker, pick_constant(picker) % 65536);
    else if (kind < 250)
        bytes += 4096 + hp_pick(picker, 16384);
    else if (kind < 255)
        bytes += near(picker, UINT64_C(32768) << hp_pick(picker, 3)) + hp_pick(picker, 16384);
    else
        bytes += near(picker, UINT64_C(262144) << hp_pick(picker, 3)) + hp_pick(picker, 16384);
    /* A range that nobody touches costs no more for being vast. */
    if (picker->dialect->is_untouched && hp_one_in(picker, 2)) {
        bytes = UINT64_C(4096) << hp_pick(picker, 33);
        bytes = hp_one_in(picker, 2) ? bytes : bytes + pick_share_of(picker, 2 * bytes);
        while (bytes > picker->dialect->largest_arena)
            bytes /= 32;
    }
    picker->program->arena.bytes = bytes < HP_MAX_RANGE ? bytes : HP_MAX_RANGE;
}

void hp_pick_arena_surroundings(struct hp_picker *picker)
{
    static const uint32_t dirts[] = {0, 0xFF, 0xA5, 0xA5, HP_RANDOM_DIRT, HP_RANDOM_DIRT};
    struct hp_arena_plan *arena = &picker->program->arena;
    uint32_t dirt = hp_pick(picker, 7);
    arena->dirt = dirt < 6 ? dirts[dirt] : hp_pick(picker, 256);
    arena->offset = hp_one_in(picker, 2) ? 0 : hp_pick(picker, hp_one_in(picker, 4) ? 4096 : 17);
    arena->reserve = hp_one_in(picker, 2) ? 0 : hp_pick(picker, 64U << hp_pick(picker, 7));
}
