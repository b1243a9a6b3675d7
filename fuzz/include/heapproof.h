/* heapproof: the adapter through which an allocator is checked.
 *
 * Define one `const struct hp_adapter hp_adapter` with designated initialisers, then run
 *
 *     heapproof fuzz my_heap.c adapter.c
 *
 * Only name, alignment, init, allocate and release are needed. A field left out is zero, and zero
 * always means "not offered" or "no special need", in this release and in later ones. */
#ifndef HEAPPROOF_H
#define HEAPPROOF_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Guarantees beyond what every allocator owes its caller. Each one that you set is checked. */
enum hp_promise {
    /* Once everything is released, the largest request served is what it was on the fresh heap. */
    HP_COALESCES = 1 << 0,
    /* Straight after a block is released, a request of the same size is served. */
    HP_REUSES_FREED = 1 << 1,
    /* No request is refused while a large enough gap is there: see gap_overhead. */
    HP_FILLS_GAPS = 1 << 2,
    /* What `statistics` reports agrees with the calls made and with the live blocks. */
    HP_EXACT_STATISTICS = 1 << 3,
    /* Releasing a block again calls hp_report_misuse and harms no block, even once a newer block
     * lies over it. A magic number in the old header is not enough for that. */
    HP_DETECTS_DOUBLE_FREE = 1 << 4,
    /* So does releasing an address that never was a block. */
    HP_DETECTS_WILD_POINTERS = 1 << 5,
    HP_DETECTS_MISUSE = HP_DETECTS_DOUBLE_FREE | HP_DETECTS_WILD_POINTERS,
    /* Lock hooks are never nested, and each call gives back what it takes: see hp_report_lock. */
    HP_BALANCES_LOCKS = 1 << 6
};

/* Ways in which an allocator differs from the default. */
enum hp_trait {
    /* Blocks may come from a static array of the allocator's own. init may then be left out. */
    HP_STATIC_MEMORY = 1 << 0,
    /* Blocks come from the operating system, as those of a libc do. init may then be left out. */
    HP_HOST_MEMORY = 1 << 1,
    /* Each input runs in a new process: slow, for state that lives outside the sources given. */
    HP_FRESH_PROCESS = 1 << 2,
    /* resize is never asked to grow a block. */
    HP_RESIZE_SHRINKS_ONLY = 1 << 3,
    /* A resize to 0 is tried, and releases the block when it returns NULL. */
    HP_RESIZE_ZERO_RELEASES = 1 << 4,
    /* A resize to 0 is tried, and is like any other: NULL means that the block is as it was. */
    HP_RESIZE_ZERO_KEEPS = 1 << 5,
    /* The lock may be taken again by its holder. */
    HP_RECURSIVE_LOCK = 1 << 6
};

#define HP_UNKNOWN ((size_t)-1)

/* Every field arrives as HP_UNKNOWN. Set those that the allocator keeps. */
struct hp_statistics {
    size_t used_bytes;   /* by the live blocks alone, with or without headers */
    size_t free_bytes;   /* with or without headers */
    size_t largest_free; /* the largest free block, counted as in free_bytes */
    size_t least_free;   /* the lowest that free_bytes has been since init */
    size_t peak_used;    /* the highest that used_bytes has been since init */
    size_t live_blocks;
    size_t refusals; /* calls that returned NULL for more than 0 bytes */
};

struct hp_adapter {
    const char *name;
    size_t alignment;  /* of every block; a power of two */
    unsigned promises; /* from enum hp_promise */

    /* Returns the heap, or NULL to decline this arena. The arena may be tiny, odd and dirty. */
    void *(*init)(void *arena, size_t bytes);
    /* May be left out when there is an allocate_zeroed. */
    void *(*allocate)(void *heap, size_t bytes);
    /* Never called with NULL. */
    void (*release)(void *heap, void *block);

    /* Never called with NULL. Returning NULL must leave the block as it was. */
    void *(*resize)(void *heap, void *block, size_t bytes);
    void *(*allocate_zeroed)(void *heap, size_t count, size_t size);
    /* The alignment is any power of two. */
    void *(*allocate_aligned)(void *heap, size_t alignment, size_t bytes);
    /* All of these bytes are then written, and must survive. */
    size_t (*usable_size)(void *heap, void *block);
    /* The walker: NULL if the heap is sound, else what is wrong. */
    const char *(*check)(void *heap);

    unsigned traits; /* from enum hp_trait */
    /* Called at the end of each input, after every block has been released. */
    void (*destroy)(void *heap);
    void (*statistics)(void *heap, struct hp_statistics *statistics);
    /* For a heap that moves its blocks: what the calls above pass as a block is then a handle, and
     * this gives the place where its bytes are now. */
    void *(*locate)(void *heap, void *handle);

    /* What the allocator's manual demands of its callers. Nothing outside these is tried. */
    size_t smallest_arena;
    size_t largest_arena;
    size_t arena_alignment; /* of the arena's address and size; a power of two up to 4096 */
    size_t largest_request; /* for a size type narrower than size_t: UINT16_MAX, say */

    /* For HP_FILLS_GAPS: n bytes must be served when n + gap_overhead lie between two live blocks.
     * At either end of the arena, heap_overhead more are allowed for the heap's own records. */
    size_t gap_overhead;
    size_t heap_overhead;

    /* Rules, classes of input and operations to switch off, as for --off: "zero-sizes,churn". */
    const char *off;
};

extern const struct hp_adapter hp_adapter;

/* Call these from the allocator's own hooks. assert, abort and exit are caught without them. */
void hp_report_failure(const char *what); /* a failed assertion; does not return */
void hp_report_misuse(void);              /* the allocator has refused an illegal release */
void hp_report_lock(void);
void hp_report_unlock(void);

#ifdef __cplusplus
}
#endif

#endif
