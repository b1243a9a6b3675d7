/* The memory that the allocator is given, and the guards around it. */
#ifndef HP_ARENA_H
#define HP_ARENA_H

#include "fuzz/harness/memory.h"
#include "fuzz/script/program.h"

struct hp_arena {
    uint8_t *start;
    size_t bytes;   /* with what has been granted from the reserve */
    size_t reserve; /* what is left of it */
    uint32_t dirt;
};

extern struct hp_arena hp_arena;

void hp_arena_lay_out(const struct hp_arena_plan *plan);
/* Extends the arena into its reserve, if that much is left. */
bool hp_arena_grow(size_t bytes);
void hp_arena_check_guards(void);

/* For calls that must change nothing: neither the arena, nor the heap's control structure. */
void hp_arena_remember(const void *control, size_t control_bytes);
void hp_arena_expect_unchanged(void);

static inline bool hp_arena_holds(const void *memory, size_t bytes)
{
    return hp_lies_within(memory, bytes, hp_arena.start, hp_arena.bytes);
}

/* In the arena or in the poisoned memory around it. */
bool hp_arena_is_near(const void *address);
/* An address in words: its offset from the arena, if it is near. */
const char *hp_place(const void *address);

#endif
