/* The operations and arenas that one target understands. A dialect holds no pointers and has the
 * same layout on 32 and 64 bits, so a target can hand it to AFL++'s mutator through a file. */
#ifndef HP_DIALECT_H
#define HP_DIALECT_H

#include "fuzz/script/program.h"

/* Codes are stored in engine inputs: never renumber or reuse one. */
enum hp_code {
    HP_ALLOC = 1,
    HP_FREE = 2,
    HP_RESIZE = 3,
    HP_ZEROED = 4,
    HP_ALIGNED = 5,
    HP_FILL = 6,
    HP_THIN = 7,
    HP_CHURN = 8,
    HP_FREE_INSIDE = 9,
    HP_FREE_WILD = 10,
    HP_DAMAGE = 11,
    HP_FLIP = 12,
    HP_CLONE = 13,
    HP_SCRIBBLE = 14,
    HP_COMMON_END,
    HP_FIRST_OWN_CODE = 64, /* from here on, each target gives codes its own meaning */
    HP_CODE_COUNT = 128
};

enum hp_operand {
    HP_BLOCK = 'b',     /* a name */
    HP_SIZE = 's',      /* a number, or one counted from max, arena or largest */
    HP_NUMBER = 'n',    /* a 32-bit count or index */
    HP_WORD = 'w',      /* 32 bits of data */
    HP_ALIGNMENT = 'a', /* a power of two */
};

struct hp_operation {
    char name[24];                      /* empty where the code means nothing */
    char operands[HP_MAX_OPERANDS + 1]; /* a string of enum hp_operand */
    uint32_t typical[HP_MAX_OPERANDS];  /* the mutator keeps an HP_NUMBER below this */
    uint16_t weight;                    /* how often the mutator picks it; alloc has 100 */
    bool assigns;                       /* written `name = ...` */
    bool offered;                       /* by this target, and not switched off */
};

/* Classes of input that can be switched off. */
enum hp_class {
    HP_ZERO_SIZES = 1 << 0,
    HP_HUGE_SIZES = 1 << 1,
    HP_WRAPPING_PRODUCTS = 1 << 2,
    HP_TINY_ARENAS = 1 << 3,
    HP_ODD_ARENAS = 1 << 4,
    HP_DIRTY_ARENAS = 1 << 5,
    HP_DOUBLE_FREES = 1 << 6,
    /* Only targets with an exact model have these two. */
    HP_ODD_ALIGNMENTS = 1 << 7,
    HP_RESERVES = 1 << 8
};

/* For a common operation, in a set that has classes too. */
#define HP_FIRST_OPERATION_BIT 16
#define HP_OPERATION_BIT(code) (UINT32_C(1) << HP_FIRST_OPERATION_BIT << (code))

#define HP_TINY_ARENA_LIMIT 1024U
#define HP_HUGE_SIZE (UINT32_C(1) << 24)
#define HP_MAX_CONSTANTS 256

struct hp_dialect {
    uint64_t size_max;                    /* what `max` stands for */
    uint64_t constants[HP_MAX_CONSTANTS]; /* numbers that the allocator compares with */
    uint32_t constant_count;
    uint32_t classes; /* those of enum hp_class that are on */
    uint32_t smallest_arena;
    uint32_t largest_arena;
    uint32_t overhead; /* about what an arena loses to the heap's own records */
    uint32_t avoided;  /* what the mutator leaves out just now: classes, and HP_OPERATION_BIT */
    uint32_t arena_alignment;
    uint32_t typical_alignment;
    struct hp_operation operations[HP_CODE_COUNT];
};

/* Every common operation, class and arena. */
void hp_dialect_common(struct hp_dialect *dialect);
/* The code of an operation, whatever the case of its name; 0 if there is none. */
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
