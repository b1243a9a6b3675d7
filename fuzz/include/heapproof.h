/* heapproof: the adapter through which an allocator is checked.
 *
 * Define one `const struct hp_adapter hp_adapter` with designated initialisers, then run
 *
 *     heapproof fuzz my_heap.c adapter.c
 *
 * in C or C++. Only name, alignment, init, allocate and release are needed. A field left out is zero, and zero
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
    HP_BALANCES_LOCKS = 1 << 6,
    /* Of the free blocks that `walk` lists as large enough, the smallest is taken; or the lowest. */
    HP_BEST_FIT = 1 << 7,
    HP_LOWEST_FIT = 1 << 8,
    /* The allocator's own calls of malloc, new and the like are made to fail, and no rule breaks. */
    HP_SURVIVES_BACKING_FAILURE = 1 << 9,
    /* After `destroy`, all that those calls gave has been given back. */
    HP_RETURNS_BACKING = 1 << 10,
    /* Calls about different blocks may overlap: each is interrupted by others, and no rule breaks.
     * The lock is hp_report_lock and hp_report_unlock, a pthread or C11 mutex, or atomics alone. */
    HP_THREAD_SAFE = 1 << 11
};

/* Ways in which an allocator differs from the default. */
enum hp_trait {
    /* Blocks may come from a static array of the allocator's own. init may then be left out. */
    HP_STATIC_MEMORY = 1 << 0,
    /* Blocks come from malloc, new or the operating system. init may then be left out. */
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
    HP_RECURSIVE_LOCK = 1 << 6,
    /* Blocks are released, and resized, only as from a stack; or only as from a queue. */
    HP_NEWEST_FIRST = 1 << 7,
    HP_OLDEST_FIRST = 1 << 8,
    /* A resize of NULL is tried, and must act as `allocate` would. */
    HP_RESIZE_NULL_ALLOCATES = 1 << 9,
    /* No block ever ends. `release` is left out. */
    HP_NEVER_RELEASES = 1 << 10,
    /* The arena stands for offsets, pages or device memory. It has addresses, up to a terabyte of
     * them, but nobody may read or write there. Return `(char *)arena + offset` as the block. */
    HP_UNTOUCHED_RANGE = 1 << 11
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

/* One operand of an operation of your own: `block` for the letters b and r, else `value`. */
struct hp_operand {
    void *block;
    size_t value;
};

enum hp_operation_flag {
    /* Scripts write it as `NAME = ...`, for the first block that it reports as made or resized. */
    HP_GIVES_BLOCK = 1 << 0,
    /* It is a finding if it touches a live block that is not one of its operands of kind b. */
    HP_LEAVES_OTHERS_ALONE = 1 << 1
};

/* A call that the adapter has no field for, such as trim or compact. */
struct hp_own_operation {
    const char *name; /* in scripts: up to 23 letters, digits, hyphens and underscores */
    /* Up to three of: s, a size; a, a power of two; n, a small number; w, any 32 bits; b, a live
     * block that may be released now; r, a block that may have ended, or NULL if its request was refused. */
    const char *operands;
    void (*call)(void *heap, const struct hp_operand *operands);
    unsigned flags;      /* from enum hp_operation_flag */
    unsigned typical[3]; /* an operand of kind n is mostly below this; 16 if left out */
    unsigned weight;     /* how often it is tried, where alloc has 100; 20 if left out */
    /* What stands for it in an engine's inputs, up to 63. If left out, 0 for the first operation
     * and then one more than for the one before, so add new ones at the end. */
    unsigned code;
};

struct hp_adapter {
    const char *name;
    size_t alignment;  /* of every block; a power of two */
    unsigned promises; /* from enum hp_promise */

    /* Returns the heap, or NULL to decline this arena. The arena may be tiny, odd and dirty. */
    void *(*init)(void *arena, size_t bytes);
    /* May be left out when there is an allocate_zeroed. */
    void *(*allocate)(void *heap, size_t bytes);
    /* Never called with NULL. May be left out when there is a reset or a rewind. */
    void (*release)(void *heap, void *block);

    /* Not called with NULL, unless a trait says so. Returning NULL must leave the block as it was. */
    void *(*resize)(void *heap, void *block, size_t bytes);
    void *(*allocate_zeroed)(void *heap, size_t count, size_t size);
    /* The alignment is any power of two. */
    void *(*allocate_aligned)(void *heap, size_t alignment, size_t bytes);
    /* All of these bytes are then written, and must survive. */
    size_t (*usable_size)(void *heap, void *block);
    /* The walker: NULL if the heap is sound, else what is wrong. */
    const char *(*check)(void *heap);

    unsigned traits; /* from enum hp_trait */
    /* Called at the end of each input, after every block that can end has ended. */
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

    /* Every block ends, and every mark. */
    void (*reset)(void *heap);
    /* Stores a mark in the 64 suitably aligned bytes at `mark`. Marks nest. Older blocks are not
     * released or resized while a mark stands. */
    void (*mark)(void *heap, void *mark);
    /* The blocks taken since that mark end, and so do later marks. */
    void (*rewind)(void *heap, const void *mark);

    /* Offers more memory, directly after the heap's or apart from it. Not 0 if the heap took it. */
    int (*add_memory)(void *heap, void *memory, size_t bytes);
    /* Calls hp_report_block for every block, free or used. */
    void (*walk)(void *heap);
    /* Asks for the end of the heap's latest memory back, or for all of an added piece. Live blocks
     * may lie there. Not 0 if the heap gave it up. */
    int (*remove_memory)(void *heap, void *memory, size_t bytes);
    /* For a pool: how many blocks of up to this size it was made to hold at once; 0 for no promise. */
    size_t (*capacity)(void *heap, size_t bytes);
    /* Ends with one that has no name. */
    const struct hp_own_operation *operations;

    /* With HP_THREAD_SAFE, what may overlap besides requests, releases and resizes: any of "check,
     * statistics, walk, add_memory, double-frees", and names of your own operations. */
    const char *also_thread_safe;
};

extern const struct hp_adapter hp_adapter;

/* Call these from the allocator's own hooks. assert, abort and exit are caught without them. */
void hp_report_failure(const char *what); /* a failed assertion; does not return */
void hp_report_misuse(void);              /* the allocator has refused an illegal release */
void hp_report_lock(void);
void hp_report_unlock(void);

/* For `walk`. The payload and its usable bytes leave out the block's header. */
void hp_report_block(const void *payload, size_t usable_bytes, int in_use);

/* For an operation of your own: what it has done to blocks. All is checked once it returns. */
void hp_report_made(void *block, size_t bytes);               /* NULL for a refusal */
void hp_report_resized(void *block, void *now, size_t bytes); /* or moved, with its contents */
void hp_report_ended(void *block);

/* What the block that this call gives owes beyond the usual: to lie in this memory; or to have the
 * byte at `offset` aligned. */
void hp_expect_within(const void *memory, size_t bytes);
void hp_expect_aligned(size_t alignment, size_t offset);

/* The size that a live block was last asked for, for a sized release or resize. */
size_t hp_requested(const void *block);
/* A number under `count`, which the fuzzer picks and the script records: for settings in init, and
 * for flags and variants of any call. Make 0 the plain case. */
size_t hp_choose(size_t count);

/* The rest is for a board, with the file that `heapproof export` writes. */

struct hp_range {
    void *start, *end;
};

/* Runs the scripts, and returns 0, 1 or 2, as `heapproof report` will. The ranges must hold all the
 * variables of the allocator, the adapter and the exported file, and no stack. Before each script,
 * they are put back as they were at this call. */
int hp_board_run(const struct hp_range *variables, size_t count);
/* You define this. It gets one line with its "\n", and must have finished with it when it returns. */
void hp_board_print(const char *line);
/* Call this from a fault handler, and then halt. It ends the log, with a finding if the allocator
 * was running. */
void hp_board_fault(const char *what);

#ifdef __cplusplus
}
#endif

#endif
