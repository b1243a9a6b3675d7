/* An input in memory: an arena and the steps to take on it. Scripts and engine bytes are two
 * spellings of this one thing. */
#ifndef HP_PROGRAM_H
#define HP_PROGRAM_H

#include "fuzz/script/errors.h"

#define HP_FORMAT 1
#define HP_MAX_OPERANDS 3
#define HP_MAX_STEPS 10000000U
#define HP_MAX_ARENA (UINT32_C(1) << 30)
#define HP_MAX_RANGE (UINT64_C(1) << 44) /* for an arena that is never touched */
#define HP_MAX_OFFSET 4095U
#define HP_DEFAULT_ARENA 65536U
#define HP_RANDOM_DIRT 256U
#define HP_NO_NAME UINT32_MAX
#define HP_NAME_TEXT 65

/* What a size is counted from. The numbers are stored in engine inputs. */
enum hp_base {
    HP_LITERAL = 0,
    HP_MAX_MINUS = 1,
    HP_ARENA_PLUS = 2,
    HP_ARENA_MINUS = 3,
    HP_LARGEST_PLUS = 4,
    HP_LARGEST_MINUS = 5,
    HP_BASE_COUNT
};

/* A size has one spelling: `arena-0` is `arena+0`. */
static inline uint8_t hp_proper_base(uint8_t base, uint64_t value)
{
    if (value == 0 && base == HP_ARENA_MINUS)
        return HP_ARENA_PLUS;
    return value == 0 && base == HP_LARGEST_MINUS ? HP_LARGEST_PLUS : base;
}

struct hp_step {
    uint64_t value[HP_MAX_OPERANDS];
    uint8_t base[HP_MAX_OPERANDS]; /* enum hp_base; HP_LITERAL for all but sizes */
    uint8_t code;
    uint32_t result; /* the name that is assigned, if the operation assigns one */
    uint32_t line;   /* in the script; 0 when there is none */
};

struct hp_arena_plan {
    uint64_t bytes;
    uint32_t offset;  /* from a page boundary */
    uint32_t dirt;    /* the byte that fills it, or HP_RANDOM_DIRT */
    uint32_t reserve; /* bytes after it that a growing heap may ask for */
};

static inline bool hp_same_arena(const struct hp_arena_plan *left,
                                 const struct hp_arena_plan *right)
{
    return left->bytes == right->bytes && left->offset == right->offset &&
           left->dirt == right->dirt && left->reserve == right->reserve;
}

/* What an arena of this size leaves for its reserve. */
static inline uint32_t hp_most_reserve(uint64_t bytes)
{
    return bytes < HP_MAX_ARENA ? (uint32_t)(HP_MAX_ARENA - bytes) : 0;
}

/* Names are numbered from 0 in the order of their first assignment. */
struct hp_program {
    struct hp_arena_plan arena;
    uint32_t arena_line;
    struct hp_step *steps;
    size_t count;
    size_t capacity;
    uint32_t name_count;
    char **names; /* as the script spelled them, or NULL */
};

void hp_program_insert(struct hp_program *program, size_t at, struct hp_step step);
void hp_program_append(struct hp_program *program, struct hp_step step);
void hp_program_remove(struct hp_program *program, size_t at, size_t count);
/* Copies all but the spelling of the names. */
void hp_program_copy(struct hp_program *to, const struct hp_program *from);
/* Empties the program and keeps its memory for the next. */
void hp_program_clear(struct hp_program *program);
void hp_program_free(struct hp_program *program);

/* The script's spelling of a name, or else a, b, ... z, aa, ab. May return `text`. */
const char *hp_program_name(const struct hp_program *program, uint32_t name,
                            char text[HP_NAME_TEXT]);

#endif
