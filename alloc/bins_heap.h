/* The bins heap: segregated fit with immediate merging, in a bounded number of steps.
 *
 * Memory layout
 *
 * A heap starts at the arena's first address that is a multiple of 8 and takes every whole word
 * from there. A word is 8 bytes, or two native 32-bit cells. Both are numbered from 0. A block is
 * named by the word at which its payload starts, and its size counts words, header included.
 *
 *                   cell
 *   bitmap          0 to 7              bit c % 32 of cell c / 32: bin c holds a block
 *   bin c           c, to 2 first - 2   the newest block in the bin, or 0
 *   live block b    2 b - 1             BINS_LIVE + 2 size + mark
 *                   2 b ...             the caller's 8 size - 4 bytes
 *   free block b    2 b - 1             size
 *                   2 b                 the next older block in its bin, or 0
 *                   2 b + 1             the number of the cell that holds b: its bin, or a link
 *                   2 (b + size) - 2    size
 *   fence b         2 b - 1             BINS_FENCE + 2 size + mark
 *
 * Blocks tile the words from `first` to `top`, where a fence of size 1 ends the heap. Any other
 * fence spans what lies between two pieces of memory, and only its header is ever touched. The mark
 * is 1 if the block below is free. No two free blocks touch.
 *
 * A request for n bytes needs max(2, ceil((n + 4) / 8)) words. A size under 56 words has bin
 * size + 6 to itself. Each doubling from there has eight bins: a size from 8 << s up to 16 << s is
 * in bin 32 + 8 s + (size >> s). `first` is (the bin of the heap's reach, in words, + 3) / 2.
 *
 * Policy
 *
 * - A request takes the newest block in its own bin if that is large enough, and otherwise the
 *   newest in the next bin up that holds any. It is cut from the block's low end.
 * - A surplus of 2 words or more becomes a free block. One word stays with the request.
 * - Whatever becomes free merges with its free neighbours, and is the newest block in its bin.
 * - A call that fails changes nothing, except that a refusal for lack of room is counted.
 *
 * Bad pointers
 *
 * bins_release trusts its caller. The other calls take a pointer for a live block if its header
 * and the cells of both neighbours are as above. A release wipes the header, so nothing that this
 * heap left behind can pass. Cells forged in a payload can, as can those of an earlier heap.
 *
 * Every call but the two that make a heap needs one for which they gave BINS_OK. They and
 * bins_set_hooks take no lock: call them before the heap is shared. Every other call takes the lock
 * exactly once, and has given it back before it calls the misuse handler.
 *
 * Each call has a contract, which is proved: `requires` is what the caller owes, `assigns` all that
 * the call may write, and `ensures` what holds when it returns. Given[b] and Spare[b] are the size
 * of the live or free block at word b, or 0. specs/bins_promises.h defines the other names. */
#ifndef HEAPPROOF_BINS_HEAP_H
#define HEAPPROOF_BINS_HEAP_H

#include <stddef.h>

#include "cell.h"

#define BINS_WORD_BYTES 8U
#define BINS_MIN_BLOCK 2U          /* words */
#define BINS_MAX_WORDS 0x10000000U /* a heap has fewer: it spans under 2 GiB */
#define BINS_FIRST_BIN 8U          /* also the cells in the bitmap */
#define BINS_BIN_LIMIT 256U        /* the bits in the bitmap */
#define BINS_EXACT_SIZES 56U       /* each size under this has a bin to itself */
#define BINS_LIVE 0x8D000000U
#define BINS_FENCE 0xB1000000U

_Static_assert(BINS_LIVE + 2 * BINS_MAX_WORDS < BINS_FENCE, "no fence passes for a live block");

enum bins_status {
    BINS_OK = 0,
    /* Memory that is refused. */
    BINS_TOO_SMALL = 1,    /* NULL, or no room for a block */
    BINS_OUT_OF_REACH = 2, /* it would end beyond the heap's reach, or 2 GiB */
    BINS_NOT_ABOVE = 3,    /* added memory starts below the heap's end */
    /* Misuse. These also go to the misuse handler. */
    BINS_WILD_POINTER = 4, /* not the address of a word from `first` to `top` - 2 */
    BINS_NOT_IN_USE = 5,   /* no live block starts there, or a cell beside it is damaged */
};

/* The walker's rules. The four on blocks are tested block by block from the lowest, and then the
 * three on bins, bin by bin. Each comment ends with the place that is reported. */
enum bins_rule {
    BINS_SOUND = 0,
    BINS_BAD_HEADER = 1,        /* of no kind, too small, or past `top`; the block */
    BINS_BAD_MARK = 2,          /* it disagrees with the block below; the block */
    BINS_FREE_BLOCKS_TOUCH = 3, /* the upper of the two */
    BINS_BAD_FOOTER = 4,        /* the last cell of a free block is not its size; the block */
    BINS_BAD_BITMAP = 5,        /* a bit disagrees with its bin; the bin */
    BINS_BAD_LINK = 6,          /* to no free block of this bin, or none leads back; the bin */
    BINS_LISTS_DIFFER = 7,      /* from the free blocks, in the sum of their numbers; 0 */
    BINS_BAD_COUNT = 8,         /* `used` or `fenced` is not what the walk found; 0 */
};

struct bins_report {
    enum bins_rule broken;
    uint32_t place;
};

/* Sizes are in bytes, headers included. */
struct bins_statistics {
    size_t used;
    size_t free;
    size_t largest_free; /* the largest free block, or 0; it holds 4 bytes less */
    size_t peak;         /* the most ever used; a block that moves counts twice while it does */
    size_t refusals;     /* for lack of room; stops at INT32_MAX */
};

enum bins_kind {
    BINS_FREE_BLOCK = 0,
    BINS_LIVE_BLOCK = 1,
    BINS_FENCE_BLOCK = 2,
};

/* An entry of the listing, in words. */
struct bins_span {
    int32_t block;
    int32_t size;
    int32_t kind; /* an enum bins_kind */
};

typedef void bins_lock_hook(void *context);
typedef void bins_misuse_handler(void *context, enum bins_status status, const void *pointer);

/* No hook may change the heap. `lock` and `unlock` are both set or both NULL. The handler may be
 * NULL, and may abort. */
struct bins_hooks {
    bins_lock_hook *lock;
    bins_lock_hook *unlock;
    bins_misuse_handler *on_misuse;
    void *context;
};

/* Callers may read these fields, and never write them. The numbers are signed because WP keeps
 * types apart: it sees at once that a store here is not a store to a cell. */
struct bins_heap {
    heap_cell *cells;
    const struct bins_hooks *hooks;
    int32_t first;  /* the lowest block */
    int32_t top;    /* the last fence; also the words from the heap's start to its end */
    int32_t used;   /* words in live blocks */
    int32_t fenced; /* words in fences */
    int32_t peak;   /* the highest value of `used` */
    int32_t refusals;
};

#ifdef __FRAMAC__
#include "bins_promises.h"
#endif

/* Makes a heap of one free block, with no hooks. The arena may be misaligned and dirty. 96 aligned
 * bytes are the least. */
/*@ requires heap: \valid(heap);
    requires arena: arena_exists(arena, bytes, 0);
    requires apart: \separated(heap, (char *)arena + (0 .. bytes - 1));
    assigns *heap, BINS_ARENA(arena, bytes), InLock;
    ensures status: \result == init_verdict(arena_words(arena, bytes), 0);
    ensures valid: \result == BINS_OK ==> bins_valid(heap) && !InLock;
    ensures in_arena: \result == BINS_OK ==> fills(arena, bytes);
    ensures fresh: \result == BINS_OK ==> is_new(heap) && Base == base_for(Last, 0);
    ensures refusal_changes_nothing: \result != BINS_OK ==>
        *heap == \old(*heap) && arena_as_it_was{Pre, Post}(arena); */
enum bins_status bins_init(struct bins_heap *heap, void *arena, size_t bytes);

/* bins_init, with bins enough for memory to be added up to `reach` bytes from the heap's start. A
 * reach under the arena's size stands for that size, and one of 2 GiB or more for all there is. */
/*@ requires heap: \valid(heap);
    requires arena: arena_exists(arena, bytes, reach);
    requires apart: \separated(heap, (char *)arena + (0 .. bytes - 1));
    assigns *heap, BINS_ARENA(arena, bytes), InLock;
    ensures status: \result == init_verdict(arena_words(arena, bytes), reach);
    ensures valid: \result == BINS_OK ==> bins_valid(heap) && !InLock;
    ensures in_arena: \result == BINS_OK ==> fills(arena, bytes);
    ensures fresh: \result == BINS_OK ==> is_new(heap) && Base == base_for(Last, reach);
    ensures refusal_changes_nothing: \result != BINS_OK ==>
        *heap == \old(*heap) && arena_as_it_was{Pre, Post}(arena); */
enum bins_status bins_init_reaching(struct bins_heap *heap, void *arena, size_t bytes,
                                    size_t reach);

/* Sets the hooks, or with NULL removes them. The heap keeps the pointer. */
/*@ requires valid: bins_valid(heap);
    requires hooks: are_hooks(hooks) && hooks_apart(hooks, heap, Last);
    assigns heap->hooks;
    ensures stays_valid: bins_valid(heap);
    ensures hooked: heap->hooks == hooks; */
void bins_set_hooks(struct bins_heap *heap, const struct bins_hooks *hooks);

/* Gives the heap the whole words of `memory`, which lies above it. Words that follow on from the
 * heap's last merge with it. Otherwise a fence spans the gap, and costs the first of them. Tested
 * in this order: BINS_TOO_SMALL, under 3 words; BINS_NOT_ABOVE; BINS_OUT_OF_REACH, when the new
 * `top` would be 2 GiB or have no bin. */
/*@ requires valid: bins_valid(heap);
    requires unlocked: !InLock;
    requires memory: spans_to(heap, top_after(memory, bytes));
    assigns BINS_MEMORY(top_after(memory, bytes)), BINS_TILES, Last, heap->top, heap->fenced,
        BINS_LOCK;
    ensures stays_valid: bins_valid(heap);
    ensures unlocked: !InLock;
    ensures locked_once: took_lock_once{Pre, Post}(heap);
    ensures status: \result == \old(add_verdict(memory, bytes));
    ensures in_arena: \result == BINS_OK ==> Last == added_end(memory, bytes) &&
        tile_address(Last) <= address(memory) + bytes;
    ensures coalesced: \result == BINS_OK ==> took_in{Pre, Post}(added_start(memory));
    ensures sizes_kept: busy_kept{Pre, Post}(\old(Last), NO_TILE);
    ensures contents_kept: payloads_kept{Pre, Post};
    ensures refusal_changes_nothing: \result != BINS_OK ==> as_it_was{Pre, Post}; */
enum bins_status bins_add(struct bins_heap *heap, void *memory, size_t bytes);

/* A block of at least `bytes`, aligned to 8, or NULL. A request for 0 bytes gets a block. */
/*@ requires valid: bins_valid(heap);
    requires unlocked: !InLock;
    assigns BINS_STATE(heap), BINS_LOCK;
    ensures stays_valid: bins_valid(heap);
    ensures unlocked: !InLock;
    ensures locked_once: took_lock_once{Pre, Post}(heap);
    ensures placed: \result != \null ==> serves(\result, bytes);
    ensures disjoint: \result != \null ==> was_spare{Pre, Post}(tile_at(\result));
    ensures sizes_kept: \result != \null ==> busy_kept{Pre, Post}(tile_at(\result), NO_TILE);
    ensures contents_kept: payloads_kept{Pre, Post};
    ensures good_fit: \result != \null ==>
        took_choice{Pre, Post}(tile_at(\result), need_of(bytes), 1);
    ensures cut_to_size: \result != \null ==>
        cut_to_size{Pre, Post}(tile_at(\result), need_of(bytes));
    ensures order_kept: \result != \null ==> leftovers_are_newest{Pre, Post}(tile_at(\result));
    ensures refusal_is_bounded: \result == \null ==>
        found_no_room{Pre}(need_of(bytes));
    ensures refusal_changes_nothing: \result == \null ==> as_it_was{Pre, Post};
    ensures peak: peak_covers{Pre, Post}(heap, 0);
    ensures counted: refusals_grow{Pre, Post}(heap, \result == \null ? 1 : 0); */
void *bins_allocate(struct bins_heap *heap, size_t bytes);

/* Releases a live block of this heap. NULL does nothing. */
/*@ requires valid: bins_valid(heap);
    requires unlocked: !InLock;
    requires live: pointer == \null || points_to_given(pointer);
    assigns BINS_MEMORY(Last), BINS_TILES, heap->used, BINS_LOCK;
    ensures stays_valid: bins_valid(heap);
    ensures unlocked: !InLock;
    ensures locked_once: took_lock_once{Pre, Post}(heap);
    ensures released: pointer != \null ==> is_gone(tile_at(pointer));
    ensures coalesced: pointer != \null ==> melted{Pre, Post}(tile_at(pointer));
    ensures order_kept: pointer != \null ==>
        became_newest{Pre, Post}(tile_at(pointer) - spare_below{Pre}(tile_at(pointer)));
    ensures sizes_kept: busy_kept{Pre, Post}(tile_at(pointer), NO_TILE);
    ensures contents_kept: payloads_kept{Pre, Post};
    ensures null_changes_nothing: pointer == \null ==> as_it_was{Pre, Post}; */
void bins_release(struct bins_heap *heap, void *pointer);

/* bins_release for any pointer. Misuse: BINS_WILD_POINTER, BINS_NOT_IN_USE. */
/*@ requires valid: bins_valid(heap);
    requires unlocked: !InLock;
    requires not_forged: unforged(pointer);
    assigns BINS_MEMORY(Last), BINS_TILES, heap->used, BINS_REPORT, BINS_LOCK;
    ensures stays_valid: bins_valid(heap);
    ensures unlocked: !InLock;
    ensures locked_once: took_lock_once{Pre, Post}(heap);
    ensures status: \result == \old(verdict_on(pointer));
    ensures released: \result == BINS_OK && pointer != \null ==> is_gone(tile_at(pointer));
    ensures coalesced: \result == BINS_OK && pointer != \null ==>
        melted{Pre, Post}(tile_at(pointer));
    ensures order_kept: \result == BINS_OK && pointer != \null ==>
        became_newest{Pre, Post}(tile_at(pointer) - spare_below{Pre}(tile_at(pointer)));
    ensures sizes_kept: busy_kept{Pre, Post}(tile_at(pointer), NO_TILE);
    ensures contents_kept: payloads_kept{Pre, Post};
    ensures misuse_changes_nothing: \result != BINS_OK || pointer == \null ==>
        as_it_was{Pre, Post};
    ensures misuse_reported: told{Pre, Post}(heap, pointer, \result); */
enum bins_status bins_release_checked(struct bins_heap *heap, void *pointer);

/* bins_allocate for count * size bytes, with every usable byte 0. A product over SIZE_MAX is
 * refused for lack of room. */
/*@ requires valid: bins_valid(heap);
    requires unlocked: !InLock;
    assigns BINS_STATE(heap), BINS_LOCK;
    ensures stays_valid: bins_valid(heap);
    ensures unlocked: !InLock;
    ensures locked_once: took_lock_once{Pre, Post}(heap);
    ensures placed: \result != \null ==> serves(\result, count * size);
    ensures zeroed: \result != \null ==> is_zeroed(tile_at(\result));
    ensures disjoint: \result != \null ==> was_spare{Pre, Post}(tile_at(\result));
    ensures sizes_kept: \result != \null ==> busy_kept{Pre, Post}(tile_at(\result), NO_TILE);
    ensures contents_kept: payloads_kept{Pre, Post};
    ensures good_fit: \result != \null ==>
        took_choice{Pre, Post}(tile_at(\result), need_of(product_of(count, size)), 1);
    ensures cut_to_size: \result != \null ==>
        cut_to_size{Pre, Post}(tile_at(\result), need_of(product_of(count, size)));
    ensures order_kept: \result != \null ==> leftovers_are_newest{Pre, Post}(tile_at(\result));
    ensures refusal_is_bounded: \result == \null ==>
        found_no_room{Pre}(need_of(product_of(count, size)));
    ensures refusal_changes_nothing: \result == \null ==> as_it_was{Pre, Post};
    ensures peak: peak_covers{Pre, Post}(heap, 0);
    ensures counted: refusals_grow{Pre, Post}(heap, \result == \null ? 1 : 0); */
void *bins_allocate_zeroed(struct bins_heap *heap, size_t count, size_t size);

/* bins_allocate at an address that is a multiple of `alignment`. One that is not a power of two
 * gives NULL, and is not counted. Up to 8 it is bins_allocate exactly. Above, the block is chosen
 * as for alignment / 8 + 1 words more. The fewest words, 0 or else at least 2, that align the
 * payload become a free block, and then the surplus does. */
/*@ requires valid: bins_valid(heap);
    requires unlocked: !InLock;
    assigns BINS_STATE(heap), BINS_LOCK;
    ensures stays_valid: bins_valid(heap);
    ensures unlocked: !InLock;
    ensures locked_once: took_lock_once{Pre, Post}(heap);
    ensures placed: \result != \null ==> serves(\result, bytes);
    ensures aligned: \result != \null ==>
        is_alignment(alignment) && address(\result) % alignment == 0;
    ensures disjoint: \result != \null ==> was_spare{Pre, Post}(tile_at(\result));
    ensures sizes_kept: \result != \null ==> busy_kept{Pre, Post}(tile_at(\result), NO_TILE);
    ensures contents_kept: payloads_kept{Pre, Post};
    ensures good_fit: \result != \null ==>
        took_choice{Pre, Post}(tile_at(\result), need_of(bytes), step_of(alignment));
    ensures cut_to_size: \result != \null ==>
        cut_to_size{Pre, Post}(tile_at(\result), need_of(bytes));
    ensures order_kept: \result != \null ==> leftovers_are_newest{Pre, Post}(tile_at(\result));
    ensures refusal_is_bounded: \result == \null && is_alignment(alignment) ==>
        found_no_room{Pre}(with_slack(need_of(bytes), step_of(alignment)));
    ensures refusal_changes_nothing: \result == \null ==> as_it_was{Pre, Post};
    ensures peak: peak_covers{Pre, Post}(heap, 0);
    ensures counted: \result == \null && is_alignment(alignment) ?
        refusals_grow{Pre, Post}(heap, 1) : heap->refusals == \old(heap->refusals); */
void *bins_allocate_aligned(struct bins_heap *heap, size_t alignment, size_t bytes);

/* Makes a block hold `bytes`, and keeps the bytes that both sizes hold. Shrinking never moves.
 *
 * 1. NULL is bins_allocate. A bad pointer is misuse, and gives NULL.
 * 2. If the block is large enough, with under 2 words to spare, nothing changes.
 * 3. If the block and the free block above it, if any, are together large enough, the block is cut
 *    from the two where it is.
 * 4. Otherwise: bins_allocate, a copy, bins_release. NULL leaves the block as it was. */
/*@ requires valid: bins_valid(heap);
    requires unlocked: !InLock;
    requires not_forged: unforged(pointer);
    assigns BINS_STATE(heap), BINS_REPORT, BINS_LOCK;
    ensures stays_valid: bins_valid(heap);
    ensures unlocked: !InLock;
    ensures locked_once: took_lock_once{Pre, Post}(heap);
    ensures status: \old(verdict_on(pointer)) != BINS_OK ==> \result == \null;
    ensures placed: \result != \null ==> serves(\result, bytes);
    ensures disjoint: \result != \null ==> clear_of_busy(tile_at(\result));
    ensures prefix_kept: \result != \null && pointer != \null ==>
        starts_with{Pre, Post}(tile_at(pointer), tile_at(\result));
    ensures sizes_kept: busy_kept{Pre, Post}(tile_at(\result), tile_at(pointer));
    ensures contents_kept: payloads_kept{Pre, Post};
    ensures stays_if_it_can: \old(has_room_in_place(pointer, need_of(bytes))) ==>
        \result == pointer && recut{Pre, Post}(tile_at(pointer), need_of(bytes));
    ensures moves_to_good_fit:
        \result != \null && !\old(has_room_in_place(pointer, need_of(bytes))) ==>
        cut_from_choice{Pre, Post}(tile_at(\result), need_of(bytes), 1) &&
        (pointer != \null ? is_gone(tile_at(pointer)) :
            leftovers_are_newest{Pre, Post}(tile_at(\result)));
    ensures refusal_is_bounded: \result == \null && \old(verdict_on(pointer)) == BINS_OK ==>
        found_no_room{Pre}(need_of(bytes));
    ensures refusal_changes_nothing: \result == \null ==> as_it_was{Pre, Post};
    ensures peak: peak_covers{Pre, Post}(heap, held_twice{Pre}(pointer, \result));
    ensures counted: refusals_grow{Pre, Post}(heap,
        \result == \null && \old(verdict_on(pointer)) == BINS_OK ? 1 : 0);
    ensures misuse_reported: told{Pre, Post}(heap, pointer, \old(verdict_on(pointer))); */
void *bins_resize(struct bins_heap *heap, void *pointer, size_t bytes);

/* The bytes that a block holds. NULL gives 0; so does a bad pointer, which is misuse. */
/*@ requires valid: bins_valid(heap);
    requires unlocked: !InLock;
    requires not_forged: unforged(pointer);
    assigns BINS_REPORT, BINS_LOCK;
    ensures unlocked: !InLock;
    ensures locked_once: took_lock_once{Pre, Post}(heap);
    ensures size: \result ==
        (pointer != \null && verdict_on(pointer) == BINS_OK ? bytes_held(tile_at(pointer)) : 0);
    ensures misuse_reported: told{Pre, Post}(heap, pointer, verdict_on(pointer)); */
size_t bins_usable_size(const struct bins_heap *heap, void *pointer);

/* Walks the highest bin that holds a block, for the largest. The heap must be sound. */
/*@ requires valid: bins_valid(heap);
    requires unlocked: !InLock;
    assigns BINS_LOCK;
    ensures unlocked: !InLock;
    ensures locked_once: took_lock_once{Pre, Post}(heap);
    ensures describes: sums_up(\result, heap); */
struct bins_statistics bins_statistics(const struct bins_heap *heap);

/* Lists the blocks below `top`, from the lowest. Stores at most `capacity` entries and returns how
 * many there are. The heap must be sound. */
/*@ requires valid: bins_valid(heap);
    requires unlocked: !InLock;
    requires spans: \valid(spans + (0 .. capacity - 1));
    requires apart: \separated(spans + (0 .. capacity - 1), heap) &&
        \separated(spans + (0 .. capacity - 1), &BINS_BYTES(Last));
    assigns spans[0 .. capacity - 1], BINS_LOCK;
    ensures stays_valid: bins_valid(heap);
    ensures unlocked: !InLock;
    ensures locked_once: took_lock_once{Pre, Post}(heap);
    ensures count: \result == tiles_below(Last);
    ensures in_order: shows_tiles(spans, capacity, Last); */
size_t bins_list(const struct bins_heap *heap, struct bins_span *spans, size_t capacity);

/* Checks every cell that means something, and gives the first broken rule. It ends and stays
 * between the heap's start and its end whatever the arena holds. */
/*@ requires intact: bins_controls(heap);
    requires unlocked: !InLock;
    assigns BINS_LOCK;
    ensures unlocked: !InLock;
    ensures locked_once: took_lock_once{Pre, Post}(heap);
    ensures accepts_well_formed: bins_valid(heap) ==> \result.broken == BINS_SOUND; */
struct bins_report bins_check(const struct bins_heap *heap);

#endif
