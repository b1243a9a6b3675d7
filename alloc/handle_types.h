/* The handle heap's layout and types. handle_heap.h has its calls.
 *
 * A heap starts at the arena's first address that is a multiple of 8 and takes every whole word
 * from there. A word is 8 bytes, or two native 32-bit cells.
 *
 *   word 0                                                              the last word
 *   | piece | piece | gap | locked piece | piece |     gap     | entry 3 | entry 2 | entry 1 |
 *
 * A piece of n bytes takes max(1, ceil(n / 8)) words, and has no header. A handle is the number of
 * an entry, which is 2 words:
 *
 *   cell 0   the piece's first word, or 0 if there is no piece
 *   cell 1   the bytes asked for, or 0 if there is no piece
 *   cell 2   an enum handle_state
 *   cell 3   the marks: the tag, plus HANDLE_PURGEABLE if it is; 0 in a released entry
 *
 * The last entry is never a released one. */
#ifndef HEAPPROOF_HANDLE_TYPES_H
#define HEAPPROOF_HANDLE_TYPES_H

#include <stdbool.h>
#include <stddef.h>

#include "cell.h"

#define HANDLE_WORD_BYTES 8U
#define HANDLE_ITEM_BYTES 4U
#define HANDLE_ENTRY_WORDS 2U
#define HANDLE_MIN_WORDS 3U          /* of a heap: one piece and its entry, 24 bytes */
#define HANDLE_MAX_WORDS 0x10000000U /* of a heap: 2 GiB */
#define HANDLE_PURGEABLE 0x100U
#define HANDLE_NONE 0U

_Static_assert(HANDLE_WORD_BYTES == 2 * sizeof(heap_cell), "a word is two cells");
_Static_assert(HANDLE_ITEM_BYTES == sizeof(heap_cell), "an item is a cell");
_Static_assert(SIZE_MAX / HANDLE_WORD_BYTES >= HANDLE_MAX_WORDS, "a heap's bytes fit a size_t");

/* From 1. It fits an item, so a piece can hold handles. */
typedef uint32_t handle_id;

enum handle_status {
    HANDLE_OK = 0,
    HANDLE_NO_SPACE = 1,
    HANDLE_ARENA_TOO_SMALL = 2,
    HANDLE_ARENA_TOO_LARGE = 3,
    HANDLE_INVALID = 4, /* released, or never given out */
    HANDLE_IS_PURGED = 5,
    HANDLE_IS_LOCKED = 6,
    HANDLE_NOT_PURGED = 7,
    HANDLE_OUT_OF_RANGE = 8, /* the piece has no such item */
    HANDLE_NOT_FOUND = 9,    /* no item of the list has that value */
};

enum handle_state {
    HANDLE_RELEASED = 0,
    HANDLE_PURGED = 1, /* in use, with no piece */
    HANDLE_MOVABLE = 2,
    HANDLE_LOCKED = 3,
};

/* `value` is 0 unless `status` is HANDLE_OK. */
struct handle_result {
    uint32_t value;
    enum handle_status status;
};

/* `data` is aligned to 8 bytes. With no piece, it is NULL and `bytes` is 0. */
struct handle_info {
    void *data;
    size_t bytes;
    enum handle_state state;
    uint8_t tag;
    bool purgeable;
};

/* The walker's rules. It tests the first three entry by entry, then the next two piece by piece. */
enum handle_rule {
    HANDLE_SOUND = 0,
    HANDLE_BAD_STATE = 1,
    HANDLE_BAD_MARKS = 2,
    HANDLE_BAD_PLACE = 3, /* a piece reaches into the table, or what is no piece has a place */
    HANDLE_PIECES_OVERLAP = 4,
    HANDLE_HOLE_BELOW = 5,     /* a piece that is not locked */
    HANDLE_TABLE_TOO_LONG = 6, /* the last entry is a released one */
    HANDLE_BAD_LATEST = 7,     /* the latest released handle is not a released entry */
};

/* Totals are in bytes, and 0 unless the heap is sound. The table counts as used. */
struct handle_report {
    enum handle_rule broken;
    handle_id handle; /* where */
    size_t used;
    size_t free;
};

/* Takes or gives back the caller's lock. It may not change the heap. */
typedef void handle_lock_hook(void *context);

/* Callers may read these fields, and never write them. The numbers are signed because WP keeps
 * types apart: it sees at once that a store here is not a store to a cell. */
struct handle_heap {
    heap_cell *cells; /* word 0 */
    int32_t words;
    int32_t count;  /* entries in the table */
    int32_t latest; /* the latest released handle, or 0 once it is reused or has left the table */
    handle_lock_hook *lock;
    handle_lock_hook *unlock;
    void *lock_context;
};

#ifdef __FRAMAC__
#include "handle_promises.h"
#endif

#endif
