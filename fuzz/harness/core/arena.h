/* The memory that the allocator is given: an arena, and the pieces that are added after it. */
#ifndef HP_ARENA_H
#define HP_ARENA_H

#include "fuzz/harness/core/memory.h"

#define HP_MOST_PIECES 16
/* How far past the arena the pieces may reach. */
#define HP_ROOM_FOR_PIECES ((size_t)2 << 20)
#define HP_GUARD_BYTES ((size_t)64)

struct hp_piece_of_arena {
    uint8_t *start;
    size_t bytes;
};

struct hp_arena {
    uint8_t *start;
    size_t bytes;   /* up to the first hole */
    size_t total;   /* of all the pieces */
    size_t reserve; /* that a built-in heap may still grow into */
    uint32_t dirt;
    bool has_grown, has_shrunk; /* by a step that offers memory or asks for it back */
    uint8_t *limit;
    size_t piece_count;
    struct hp_piece_of_arena pieces[HP_MOST_PIECES]; /* as they were given, by address */
};

extern struct hp_arena hp_arena;
/* What lies before the arena and after each piece, as far as there is room. */
extern uint8_t hp_guard[HP_GUARD_BYTES];

void hp_arena_lay_out(const struct hp_arena_plan *plan);
/* Extends the arena into its reserve, if that much is left. */
bool hp_arena_grow(size_t bytes);
/* A new piece, that far after the last one; NULL if there is no room for it. */
uint8_t *hp_arena_add(size_t bytes, size_t gap);
/* Takes the end of the last piece away, or all of one that was added. */
void hp_arena_cut(size_t bytes);

static inline uint8_t *hp_piece_end(size_t piece)
{
    return hp_arena.pieces[piece].start + hp_arena.pieces[piece].bytes;
}

bool hp_pieces_hold(const void *memory, size_t bytes);

static inline bool hp_arena_holds(const void *memory, size_t bytes)
{
    return hp_lies_within(memory, bytes, hp_arena.start, hp_arena.bytes) ||
           (hp_arena.total > hp_arena.bytes && hp_pieces_hold(memory, bytes));
}

/* In the arena or in the poisoned memory around it. */
bool hp_arena_is_near(const void *address);
/* An address in words: its offset from the arena, if it is near. */
const char *hp_place(const void *address);
/* Whether a block may lie there. On host memory that is anywhere but across the end of a chunk. */
bool hp_is_heap_memory(const void *memory, size_t bytes);
/* No request above this can be served. */
size_t hp_capacity(void);

#endif
