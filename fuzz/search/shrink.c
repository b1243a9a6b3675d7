#include "fuzz/search/shrink.h"

#include <string.h>

#include "fuzz/script/churn.h"
#include "fuzz/search/schedules.h"

/* A longer churn says more as one line than as its steps. */
#define LONGEST_CHURN_TO_EXPAND 4096U
/* The passes that try pairs of changes are kept for programs up to this length. */
#define PAIRWISE_STEPS 32U
#define FEW_STEPS 8U
#define MOST_ROUNDS 12
#define POINTS_TO_TRY 64U
#define SCHEDULES_TO_TRY 6000U

struct shrinker {
    const struct hp_dialect *dialect;
    struct hp_program *best;
    struct hp_program draft;
    hp_try_function *try;
    void *context;
    bool improved;
    bool out_of_time;
};

static struct hp_program *draft(struct shrinker *shrinker)
{
    hp_program_copy(&shrinker->draft, shrinker->best);
    return &shrinker->draft;
}

static bool same_program(const struct hp_program *left, const struct hp_program *right)
{
    if (left->count != right->count || !hp_same_arena(&left->arena, &right->arena))
        return false;
    for (size_t index = 0; index < left->count; index++) {
        const struct hp_step *one = &left->steps[index];
        const struct hp_step *other = &right->steps[index];
        if (one->code != other->code || one->result != other->result ||
            memcmp(one->value, other->value, sizeof one->value) != 0 ||
            memcmp(one->base, other->base, sizeof one->base) != 0)
            return false;
    }
    return true;
}

/* Keeps the draft if it still fails. */
static bool attempt(struct shrinker *shrinker)
{
    if (shrinker->out_of_time)
        return false;
    hp_dialect_repair(shrinker->dialect, &shrinker->draft);
    if (same_program(&shrinker->draft, shrinker->best))
        return false;
    enum hp_trial trial = shrinker->try(&shrinker->draft, shrinker->context);
    shrinker->out_of_time = trial == HP_OUT_OF_TIME;
    if (trial != HP_STILL_FAILS)
        return false;
    hp_program_copy(shrinker->best, &shrinker->draft);
    shrinker->improved = true;
    return true;
}

/* For loops over the steps of a program that gets shorter meanwhile. */
static bool has_step(const struct shrinker *shrinker, size_t index)
{
    return !shrinker->out_of_time && index < shrinker->best->count;
}

static void remove_runs(struct shrinker *shrinker)
{
    for (size_t length = shrinker->best->count; length; length /= 2) {
        for (size_t end = shrinker->best->count; end && !shrinker->out_of_time;) {
            size_t first = end > length ? end - length : 0;
            hp_remove_from_schedule(shrinker->dialect, draft(shrinker), first, end - first);
            attempt(shrinker);
            end = first < shrinker->best->count ? first : shrinker->best->count;
        }
    }
}

static void expand_churn(struct shrinker *shrinker)
{
    for (size_t index = 0; has_step(shrinker, index); index++) {
        struct hp_step step = shrinker->best->steps[index];
        if (step.code != HP_CHURN || step.base[1] != HP_LITERAL ||
            step.value[0] > LONGEST_CHURN_TO_EXPAND)
            continue;
        struct hp_program before = {0};
        hp_program_copy(&before, shrinker->best);
        struct hp_program *program = draft(shrinker);
        struct hp_churn churn = hp_churn_start(program->name_count, step.value[1]);
        program->name_count += HP_CHURN_NAMES;
        hp_program_remove(program, index, 1);
        for (size_t at = 0; at < step.value[0]; at++)
            hp_program_insert(program, index + at, hp_churn_next(&churn));
        bool improved = shrinker->improved;
        if (attempt(shrinker))
            remove_runs(shrinker);
        if (shrinker->best->count > before.count + HP_CHURN_NAMES / 2) {
            hp_program_copy(shrinker->best, &before);
            shrinker->improved = improved;
        }
        hp_program_free(&before);
    }
}

/* The steps after a long churn may only add to its number of calls: lets it make those itself. */
static void lengthen_churn(struct shrinker *shrinker)
{
    for (size_t index = 0; has_step(shrinker, index + 1); index++) {
        struct hp_step step = shrinker->best->steps[index];
        if (step.code != HP_CHURN || step.value[0] <= LONGEST_CHURN_TO_EXPAND)
            continue;
        struct hp_program *program = draft(shrinker);
        program->steps[index].value[0] += LONGEST_CHURN_TO_EXPAND;
        program->count = index + 1;
        attempt(shrinker);
    }
}

/* Where a number sits: in the arena, or in an operand. */
struct place {
    size_t index;
    size_t at;
};
#define ARENA_SIZE ((struct place){SIZE_MAX, 0})

static uint64_t number_at(const struct hp_program *program, struct place place)
{
    return place.index == SIZE_MAX ? program->arena.bytes
                                   : program->steps[place.index].value[place.at];
}

static bool attempt_number(struct shrinker *shrinker, struct place place, uint64_t number)
{
    struct hp_program *program = draft(shrinker);
    if (place.index == SIZE_MAX)
        program->arena.bytes = number;
    else
        program->steps[place.index].value[place.at] = number;
    return attempt(shrinker);
}

/* Tries round numbers first, then clears what bits it can, from the top. */
static void lower_number(struct shrinker *shrinker, struct place place, uint64_t least)
{
    uint64_t number = number_at(shrinker->best, place);
    for (uint64_t round = least;
         round < number && round <= (shrinker->dialect->is_untouched ? HP_MAX_RANGE : HP_HUGE_SIZE);
         round = round ? 2 * round : 1)
        if (attempt_number(shrinker, place, round)) {
            if (round <= 4096)
                return;
            break;
        }
    for (unsigned bit = 64; bit-- > 0;) {
        uint64_t amount = UINT64_C(1) << bit;
        number = number_at(shrinker->best, place);
        if (number > amount && number - amount >= least)
            attempt_number(shrinker, place, number - amount);
    }
}

static bool attempt_size(struct shrinker *shrinker, struct place place, uint8_t base,
                         uint64_t value)
{
    struct hp_step *step = &draft(shrinker)->steps[place.index];
    step->base[place.at] = base;
    step->value[place.at] = value;
    return attempt(shrinker);
}

static void simplify_size(struct shrinker *shrinker, struct place place)
{
    const struct hp_step *step = &shrinker->best->steps[place.index];
    uint8_t base = step->base[place.at];
    uint64_t value = step->value[place.at];
    uint64_t most = shrinker->dialect->size_max;
    if (base != HP_LITERAL)
        for (uint64_t plain = 1; plain <= 256; plain *= 4)
            if (attempt_size(shrinker, place, HP_LITERAL, plain))
                return;
    if (base == HP_LITERAL && value > HP_HUGE_SIZE && (value >= most || most - value < 65536))
        attempt_size(shrinker, place, HP_MAX_MINUS, value >= most ? 0 : most - value);
    /* A size of 0 is a case of its own, so an ordinary one reads better. */
    lower_number(shrinker, place, shrinker->best->steps[place.index].base[place.at] == HP_LITERAL);
}

static void simplify_operands(struct shrinker *shrinker)
{
    for (struct place place = {0, 0}; has_step(shrinker, place.index); place.index++) {
        uint8_t code = shrinker->best->steps[place.index].code;
        const char *operands = shrinker->dialect->operations[code].operands;
        for (place.at = 0; operands[place.at]; place.at++) {
            uint64_t value = number_at(shrinker->best, place);
            if (operands[place.at] == HP_SIZE) {
                simplify_size(shrinker, place);
            } else if (operands[place.at] == HP_ALIGNMENT) {
                for (uint64_t lower = 1; lower && lower < value; lower *= 2)
                    if (attempt_number(shrinker, place, lower))
                        break;
            } else if (operands[place.at] != HP_BLOCK) {
                lower_number(shrinker, place, 0);
            }
        }
    }
}

/* Puts a plain alloc in the place of each fancier way to get a block. */
static void simplify_operations(struct shrinker *shrinker)
{
    if (!shrinker->dialect->operations[HP_ALLOC].offered)
        return;
    for (size_t index = 0; has_step(shrinker, index); index++) {
        struct hp_step step = shrinker->best->steps[index];
        if (step.code != HP_ZEROED && step.code != HP_ALIGNED && step.code != HP_RESIZE &&
            step.code != HP_FILL && step.code != HP_RESIZE_NULL)
            continue;
        size_t at = step.code == HP_FILL || step.code == HP_RESIZE_NULL ||
                            (step.code == HP_ZEROED && step.base[0])
                        ? 0
                        : 1;
        struct hp_step plain = {
            .code = HP_ALLOC, .value = {step.value[at]}, .base = {step.base[at]}};
        if (step.code == HP_ZEROED && !step.base[0] && !step.base[1])
            plain.value[0] *= step.value[0];
        struct hp_program *program = draft(shrinker);
        plain.result = step.code == HP_FILL ? program->name_count++ : step.result;
        program->steps[index] = plain;
        attempt(shrinker);
    }
}

static void simplify_arena(struct shrinker *shrinker)
{
    draft(shrinker)->arena.reserve = 0;
    attempt(shrinker);
    for (uint32_t offset = 0; offset < shrinker->best->arena.offset;
         offset += offset ? offset : 1) {
        draft(shrinker)->arena.offset = offset;
        attempt(shrinker);
    }
    draft(shrinker)->arena.dirt = 0;
    if (!attempt(shrinker) && shrinker->best->arena.dirt) {
        draft(shrinker)->arena.dirt = 0xA5;
        attempt(shrinker);
    }
    lower_number(shrinker, ARENA_SIZE, shrinker->best->arena.bytes > 8 ? 8 : 0);
}

static bool has_literal_size(const struct shrinker *shrinker, const struct hp_step *step, size_t at)
{
    return shrinker->dialect->operations[step->code].operands[at] == HP_SIZE &&
           step->base[at] == HP_LITERAL;
}

/* Sizes that must stay equal, or keep their proportions, can only get smaller together. */
static void lower_sizes_together(struct shrinker *shrinker)
{
    for (unsigned shift = 4; shift; shift--) {
        for (int with_arena = 1; with_arena >= 0; with_arena--) {
            struct hp_program *program = draft(shrinker);
            program->arena.bytes >>= with_arena ? shift : 0;
            for (size_t index = 0; index < program->count; index++) {
                struct hp_step *step = &program->steps[index];
                for (size_t at = 0; at < HP_MAX_OPERANDS; at++)
                    if (has_literal_size(shrinker, step, at) && step->value[at] >> shift &&
                        (step->value[at] < HP_HUGE_SIZE || shrinker->dialect->is_untouched))
                        step->value[at] >>= shift;
            }
            attempt(shrinker);
        }
    }
}

static bool remove_and_fill(struct shrinker *shrinker, size_t first, size_t count)
{
    struct hp_program *program = draft(shrinker);
    hp_program_remove(program, first, count);
    hp_program_insert(program, first, (struct hp_step){.code = HP_FILL, .base = {HP_LARGEST_PLUS}});
    return attempt(shrinker);
}

/* A step often matters only for the room that it takes: lets another block take that room. */
static bool remove_and_enlarge(struct shrinker *shrinker, size_t removed, size_t kept)
{
    struct hp_step gone = shrinker->best->steps[removed];
    if (!hp_assigns(&shrinker->dialect->operations[gone.code]) ||
        shrinker->best->steps[kept].code != HP_ALLOC)
        return false;
    size_t last = gone.code == HP_ALLOC ? 0 : 1;
    for (uint64_t header = 0; header <= 32; header += 8) {
        struct hp_program *program = draft(shrinker);
        struct hp_step *step = &program->steps[kept];
        if (header == 32)
            *step = (struct hp_step){
                .code = HP_ALLOC, .base = {HP_LARGEST_PLUS}, .result = step->result};
        else if (gone.code == HP_RESIZE && gone.result == step->result)
            step->value[0] = gone.value[last] + header;
        else if (step->base[0] == HP_LITERAL && gone.base[last] == HP_LITERAL)
            step->value[0] += (gone.value[last] + 7) / 8 * 8 + header;
        else
            continue;
        hp_program_remove(program, removed, 1);
        if (attempt(shrinker))
            return true;
    }
    return false;
}

/* With other steps gone, a call takes another path, and its points have other numbers. */
static bool remove_and_move_interruption(struct shrinker *shrinker, size_t removed, size_t count,
                                         size_t moved)
{
    struct hp_step step = shrinker->best->steps[moved];
    uint64_t first = step.value[0] > POINTS_TO_TRY / 2 ? step.value[0] - POINTS_TO_TRY / 2 : 0;
    for (uint64_t turn = 0; turn < (first ? 2 : 1) * (uint64_t)POINTS_TO_TRY; turn++) {
        struct hp_program *program = draft(shrinker);
        program->steps[moved].value[0] = turn < POINTS_TO_TRY ? turn : first + turn - POINTS_TO_TRY;
        hp_remove_from_schedule(shrinker->dialect, program, removed, count);
        if (attempt(shrinker))
            return true;
    }
    return false;
}

static bool move_interruptions(struct shrinker *shrinker)
{
    size_t steps = shrinker->best->count;
    for (size_t moved = 0; moved < steps; moved++)
        for (size_t count = 3; count && hp_interrupts(&shrinker->best->steps[moved]); count--)
            for (size_t removed = 0; removed + count <= steps; removed++)
                if ((moved < removed || moved >= removed + count) &&
                    remove_and_move_interruption(shrinker, removed, count, moved))
                    return true;
    return false;
}

/* A schedule that chance has made is seldom the plainest that does the harm. */
static bool reschedule(struct shrinker *shrinker)
{
    size_t interruptions = 0;
    for (size_t index = 0; index < shrinker->best->count; index++)
        interruptions += hp_interrupts(&shrinker->best->steps[index]);
    if (!interruptions || (interruptions == 1 && shrinker->best->count < FEW_STEPS))
        return false;
    for (uint64_t seed = 0; seed < SCHEDULES_TO_TRY && !shrinker->out_of_time; seed++) {
        hp_shorten_schedule(&(struct hp_picker){shrinker->dialect, draft(shrinker), seed});
        if (attempt(shrinker))
            return true;
    }
    return false;
}

/* Gets out of the dead ends in which no single step can go. Stops at its first success. */
static void change_pairs(struct shrinker *shrinker)
{
    size_t count = shrinker->best->count;
    for (size_t length = count; length >= 2; length = length * 2 / 3)
        for (size_t first = 0; has_step(shrinker, first + length - 1); first += 1 + length / 8)
            if (shrinker->dialect->operations[HP_FILL].offered &&
                remove_and_fill(shrinker, first, length))
                return;
    if (count > PAIRWISE_STEPS || move_interruptions(shrinker) || reschedule(shrinker))
        return;
    for (size_t later = count; later-- > 1;) {
        for (size_t earlier = later; earlier-- > 0;) {
            struct hp_program *program = draft(shrinker);
            hp_program_remove(program, later, 1);
            hp_program_remove(program, earlier, 1);
            if (attempt(shrinker) || remove_and_enlarge(shrinker, later, earlier) ||
                remove_and_enlarge(shrinker, earlier, later))
                return;
        }
    }
}

/* A few plain steps read better than one that stands for them. */
static void spell_out_short_forms(struct shrinker *shrinker)
{
    for (size_t index = 0; has_step(shrinker, index); index++) {
        struct hp_step step = shrinker->best->steps[index];
        if (step.code != HP_FILL && step.code != HP_THIN)
            continue;
        for (uint32_t count = 1; count <= 3 && shrinker->best->count + count <= FEW_STEPS;
             count++) {
            struct hp_program *program = draft(shrinker);
            hp_program_remove(program, index, 1);
            for (uint32_t at = 0; at < count; at++) {
                struct hp_step plain = {.code = HP_FREE, .value = {at}};
                if (step.code == HP_FILL)
                    plain = (struct hp_step){.code = HP_ALLOC,
                                             .value = {step.value[0]},
                                             .base = {step.base[0]},
                                             .result = program->name_count};
                program->name_count++;
                hp_program_insert(program, index, plain);
            }
            if (attempt(shrinker))
                break;
        }
    }
}

void hp_shrink(const struct hp_dialect *dialect, struct hp_program *program, hp_try_function *try,
               void *context)
{
    struct shrinker shrinker = {
        .dialect = dialect, .best = program, .try = try, .context = context};
    for (int round = 0; round < MOST_ROUNDS && !shrinker.out_of_time; round++) {
        shrinker.improved = false;
        lengthen_churn(&shrinker);
        remove_runs(&shrinker);
        expand_churn(&shrinker);
        simplify_operations(&shrinker);
        lower_sizes_together(&shrinker);
        simplify_operands(&shrinker);
        simplify_arena(&shrinker);
        if (shrinker.improved)
            continue;
        /* Each success makes the program shorter, so this ends. */
        size_t count;
        do {
            count = program->count;
            change_pairs(&shrinker);
        } while (program->count < count);
        if (!shrinker.improved)
            break;
    }
    shrinker.improved = false;
    spell_out_short_forms(&shrinker);
    if (shrinker.improved) {
        remove_runs(&shrinker);
        simplify_operands(&shrinker);
    }
    hp_program_free(&shrinker.draft);
}
