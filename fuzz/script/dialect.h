/* The operations and arenas that one target understands. A dialect holds no pointers and has the
 * same layout on 32 and 64 bits, so a target can hand it to AFL++'s mutator through a file. */
#ifndef HP_DIALECT_H
#define HP_DIALECT_H

#include "fuzz/script/program.h"

enum hp_code {
#define HP_OPERATION(constant, code, ...) HP_##constant = (code),
#include "fuzz/script/operations.def"
#undef HP_OPERATION
    HP_COMMON_END,
    HP_FIRST_OWN_CODE = 64, /* from here on, each target gives codes its own meaning */
    HP_CODE_COUNT = 128
};

enum hp_manner {
    HP_ASSIGNS = 1 << 0,  /* written `name = ...` */
    HP_SETS_UP = 1 << 1,  /* is taken before init, and so stands before all other steps */
    HP_PREPARES = 1 << 2, /* makes no call, but changes the next step that does */
    HP_DAMAGES = 1 << 3,  /* leaves the heap unfit for the usual checks */
    HP_OVERLAPS = 1 << 4  /* may be interrupted, and may interrupt */
};

enum hp_operand_kind {
    HP_BLOCK = 'b',     /* a name */
    HP_SIZE = 's',      /* a number, or one counted from max, arena or largest */
    HP_NUMBER = 'n',    /* a 32-bit count or index */
    HP_WORD = 'w',      /* 32 bits of data */
    HP_ALIGNMENT = 'a', /* a power of two */
};

struct hp_operation {
    char name[24];                      /* empty where the code means nothing */
    char operands[HP_MAX_OPERANDS + 1]; /* a string of enum hp_operand_kind */
    uint32_t typical[HP_MAX_OPERANDS];  /* the mutator keeps an HP_NUMBER below this */
    uint16_t weight;                    /* how often the mutator picks it; alloc has 100 */
    uint8_t manner;                     /* from enum hp_manner */
    bool offered;                       /* by this target, and not switched off */
};

static inline bool hp_assigns(const struct hp_operation *operation)
{
    return operation->manner & HP_ASSIGNS;
}

static inline bool hp_interrupts(const struct hp_step *step)
{
    return step->code == HP_INTERRUPT || step->code == HP_INTERRUPT_LOCKED;
}

/* Classes of input that can be switched off. */
enum hp_class {
    HP_ZERO_SIZES = 1 << 0,
    HP_HUGE_SIZES = 1 << 1,
    HP_WRAPPING_PRODUCTS = 1 << 2,
    HP_TINY_ARENAS = 1 << 3,
    HP_ODD_ARENAS = 1 << 4,
    HP_DIRTY_ARENAS = 1 << 5,
    HP_DOUBLE_FREES = 1 << 6,
    HP_SCHEDULES = 1 << 7,
    /* Only targets with an exact model have these two. */
    HP_ODD_ALIGNMENTS = 1 << 8,
    HP_RESERVES = 1 << 9,
    /* `largest` needs a heap that can give a block straight back. */
    HP_SEARCHES = 1 << 10
};

/* For the first operations, in a set that has classes too. */
#define HP_FIRST_OPERATION_BIT 16
#define HP_OPERATION_BIT(code)                                                                     \
    ((code) < HP_FIRST_OPERATION_BIT ? UINT32_C(1) << HP_FIRST_OPERATION_BIT << ((code)&15) : 0)

#define HP_TINY_ARENA_LIMIT 1024U
#define HP_HUGE_SIZE (UINT32_C(1) << 24)
#ifndef HP_MAX_CONSTANTS
#define HP_MAX_CONSTANTS 256
#endif
#define HP_MOST_IN_FILL 4096U

enum hp_order {
    HP_IN_ANY_ORDER,
    HP_AS_A_STACK,
    HP_AS_A_QUEUE
};

/* What a campaign has shown so far, for the mutator to go by. */
struct hp_lessons {
    uint64_t avoided;       /* classes, and HP_OPERATION_BIT, to leave out of new inputs just now */
    uint64_t widest_choice; /* the largest count that hp_choose has had */
    uint64_t settings, choices; /* the most calls of it in init, and in any other one call */
    uint64_t points[2]; /* the most that a step has passed with no lock held, and with one */
};

struct hp_dialect {
    uint64_t size_max; /* what `max` stands for */
    uint64_t smallest_arena;
    uint64_t largest_arena;
    uint64_t constants[HP_MAX_CONSTANTS]; /* numbers that the allocator compares with */
    uint32_t constant_count;
    uint32_t classes; /* those of enum hp_class that are on */
    uint16_t order;   /* in which blocks are released: an enum hp_order */
    uint16_t is_untouched;
    uint32_t overhead; /* about what an arena loses to the heap's own records */
    uint32_t arena_alignment;
    uint32_t typical_alignment;
    /* As in struct hp_lessons. */
    uint32_t avoided;
    uint16_t settings;
    uint16_t choices;
    struct hp_operation operations[HP_CODE_COUNT];
};

/* Every common operation, class and arena. */
void hp_dialect_common(struct hp_dialect *dialect);
/* The code of an operation, whatever the case of its name; 0 if there is none. A target's own
 * comes before a common one of that name. */
uint8_t hp_dialect_find(const struct hp_dialect *dialect, const char *name);

/* Whether the target can take the program as it stands. */
bool hp_dialect_accepts(const struct hp_dialect *dialect, const struct hp_program *program,
                        struct hp_error *error);
/* Makes any sequence of steps acceptable: drops what is not, and numbers the names afresh. */
void hp_dialect_repair(const struct hp_dialect *dialect, struct hp_program *program);

/* The value of a size operand. `origin` is the arena's size or the largest request, if its base
 * counts from one of those. */
static inline uint64_t hp_size_from(const struct hp_dialect *dialect, uint8_t base, uint64_t value,
                                    uint64_t origin)
{
    origin = base == HP_LITERAL ? 0 : base == HP_MAX_MINUS ? dialect->size_max : origin;
    if (base == HP_MAX_MINUS || base == HP_ARENA_MINUS || base == HP_LARGEST_MINUS)
        value = value < origin ? origin - value : 0;
    else if (__builtin_add_overflow(origin, value, &value))
        return dialect->size_max;
    return value < dialect->size_max ? value : dialect->size_max;
}

static inline bool hp_is_power_of_two(uint64_t value)
{
    return value && !(value & (value - 1));
}

#endif
