/* The ring heap: boundary tags, next fit, and a ring of free blocks with a roving anchor.
 * After K. Schleisiek-Kern, "Dynamic Memory Allocation" (FORML 1988), who follows Knuth.
 * tag_heap.h has the memory layout.
 *
 * - The lower boundary is a member of the ring that no request can take. The anchor may rest on it.
 * - The first block that is large enough is taken, starting at the anchor, from its low end.
 * - A surplus is worth a block of its own when it is at least WASTE bytes and at least 3 words. It
 *   is measured after the request is rounded up to words.
 * - Whatever becomes free merges with its free neighbours.
 * - A call that does not give TAG_OK changes nothing, except that TAG_NO_SPACE is counted.
 *
 * Every call but ring_init needs a heap for which ring_init gave TAG_OK. ring_init, ring_on_lock
 * and ring_on_misuse take no lock: call them before the heap is shared. Every other call takes the
 * lock exactly once, whatever its arguments, and has given it back before it calls the misuse
 * handler.
 *
 * Each call has a contract, which is proved: `requires` is what the caller owes, `assigns` all that
 * the call may write, and `ensures` what holds when it returns. Live[b] and Free[b] are the size of
 * the live or free block at word b, or 0. specs/ring_promises.h and specs/tag_promises.h define the
 * other names. */
#ifndef HEAPPROOF_RING_HEAP_H
#define HEAPPROOF_RING_HEAP_H

#include "tag_heap.h"

#define RING_DEFAULT_WASTE 50U /* bytes */

/* Takes or gives back the caller's lock. It may not change the heap. */
typedef void ring_lock_hook(void *context);

/* Callers may read these fields, and never write them. */
struct ring_heap {
    struct tag_heap tags;
    int32_t anchor;    /* where the next search starts: a free block, or 0 */
    int32_t min_split; /* the smallest surplus that is worth a block, in words */
    ring_lock_hook *lock;
    ring_lock_hook *unlock;
    void *lock_context;
};

#ifdef __FRAMAC__
#include "ring_promises.h"
#endif

/* EMPTY-MEMORY: makes a heap of one free block, with the anchor on the lower boundary, the default
 * WASTE and no hooks. The arena may be misaligned and dirty.
 * TAG_ARENA_TOO_SMALL: it is NULL or has under 6 whole words. TAG_ARENA_TOO_LARGE: over 2 GiB. */
/*@ requires heap: \valid(heap);
    requires arena: arena_given(arena, bytes);
    requires apart: \separated(heap, (char *)arena + (0 .. bytes - 1));
    assigns *heap, TAG_ARENA(arena, bytes), Arena, Cells, Top, TAG_BLOCKS, HasLock, Locked;
    ensures status: \result == arena_status(arena_words(arena, bytes));
    ensures valid: \result == TAG_OK ==> ring_valid(heap) && !Locked;
    ensures in_arena: \result == TAG_OK ==> lies_in(arena, bytes);
    ensures fresh: \result == TAG_OK ==> is_fresh(&heap->tags) && heap->anchor == 0 &&
        is_waste(heap->min_split, RING_DEFAULT_WASTE) && heap->lock == \null &&
            heap->unlock == \null;
    ensures refusal_changes_nothing: \result != TAG_OK ==>
        *heap == \old(*heap) && untouched{Pre, Post}(arena); */
enum tag_status ring_init(struct ring_heap *heap, void *arena, size_t bytes);

/* Sets the lock hooks. Either may be NULL. */
/*@ requires valid: ring_valid(heap);
    requires hooks: is_lock_hook(lock) && is_unlock_hook(unlock);
    assigns heap->lock, heap->unlock, heap->lock_context;
    ensures stays_valid: ring_valid(heap);
    ensures set: heap->lock == lock && heap->unlock == unlock && heap->lock_context == context; */
void ring_on_lock(struct ring_heap *heap, ring_lock_hook *lock, ring_lock_hook *unlock,
                  void *context);

/* Sets the handler that hears of every misuse, or with NULL removes it. */
/*@ requires valid: ring_valid(heap);
    requires handler: handler == \null || handler == tag_any_misuse_handler;
    assigns heap->tags.on_misuse, heap->tags.misuse_context;
    ensures stays_valid: ring_valid(heap);
    ensures set: heap->tags.on_misuse == handler && heap->tags.misuse_context == context; */
void ring_on_misuse(struct ring_heap *heap, tag_misuse_handler *handler, void *context);

/* Sets WASTE, to any value and at any time. */
/*@ requires valid: ring_valid(heap);
    requires unlocked: !Locked;
    assigns heap->min_split, RING_LOCK;
    ensures stays_valid: ring_valid(heap);
    ensures unlocked: !Locked;
    ensures locked_once: locked_once{Pre, Post};
    ensures waste_rule: is_waste(heap->min_split, bytes); */
void ring_set_waste(struct ring_heap *heap, size_t bytes);

/* ALLOCATE: takes the first block from the anchor that is large enough, or gives TAG_NO_SPACE.
 * If the surplus is worth a block, it keeps the block's place in the ring and becomes the anchor.
 * Otherwise the whole block is given, and the anchor moves to its successor.
 * A request for 0 bytes is served as one for 8. */
/*@ requires valid: ring_valid(heap);
    requires unlocked: !Locked;
    assigns RING_STATE(heap), RING_LOCK;
    ensures stays_valid: ring_valid(heap);
    ensures unlocked: !Locked;
    ensures locked_once: locked_once{Pre, Post};
    ensures status: served(\result) || failed(\result, TAG_NO_SPACE);
    ensures placed: served(\result) ==> holds(\result.block, bytes);
    ensures disjoint: served(\result) ==> was_unused{Pre, Post}(block_at(\result.block));
    ensures sizes_kept: sizes_kept{Pre, Post}(block_at(\result.block), NO_BLOCK);
    ensures contents_kept: contents_kept{Pre, Post};
    ensures next_fit: served(\result) ==>
        took_next_fit{Pre, Post}(heap, block_at(\result.block), words_for(bytes), 1);
    ensures waste_rule: served(\result) ==>
        obeyed_waste{Pre, Post}(heap, block_at(\result.block), words_for(bytes));
    ensures anchor_roves: served(\result) ==>
        anchor_roved{Pre, Post}(heap, block_at(\result.block));
    ensures order_kept: served(\result) ==> order_kept{Pre, Post}(Taken);
    ensures refused_only_when_full: \result.status == TAG_NO_SPACE ==>
        nothing_fits{Pre}(words_for(bytes), 1, 0);
    ensures refusal_changes_nothing: !served(\result) ==> ring_unchanged{Pre, Post}(heap);
    ensures counted: counted{Pre, Post}(&heap->tags, \result.status); */
struct tag_result ring_allocate(struct ring_heap *heap, size_t bytes);

/* FREE: a free upper neighbour leaves the ring, after the anchor has stepped off it to its
 * successor. A free lower neighbour absorbs both and keeps its place; without one, the block goes
 * just before the anchor. NULL gives TAG_OK. Misuse: TAG_WILD_POINTER, TAG_NOT_IN_USE. */
/*@ requires valid: ring_valid(heap);
    requires unlocked: !Locked;
    requires not_forged: not_forged(pointer);
    assigns TAG_MEMORY(Top), TAG_BLOCKS, heap->tags.used, heap->anchor, TAG_REPORT, RING_LOCK;
    ensures stays_valid: ring_valid(heap);
    ensures unlocked: !Locked;
    ensures locked_once: locked_once{Pre, Post};
    ensures status: \result == \old(release_status(pointer));
    ensures released: \result == TAG_OK && pointer != \null ==> released(block_at(pointer));
    ensures coalesced: \result == TAG_OK && pointer != \null ==>
        merged{Pre, Post}(block_at(pointer));
    ensures rejoins_ring: \result == TAG_OK && pointer != \null ==>
        rejoined_ring{Pre, Post}(heap, block_at(pointer));
    ensures sizes_kept: sizes_kept{Pre, Post}(block_at(pointer), NO_BLOCK);
    ensures contents_kept: contents_kept{Pre, Post};
    ensures misuse_changes_nothing: \result != TAG_OK || pointer == \null ==>
        ring_unchanged{Pre, Post}(heap);
    ensures misuse_reported: reported{Pre, Post}(&heap->tags, pointer, \result); */
enum tag_status ring_free(struct ring_heap *heap, void *pointer);

/* The bytes between a block's tags. NULL gives 0; so does a bad pointer, which is misuse. */
/*@ requires valid: ring_valid(heap);
    requires unlocked: !Locked;
    requires not_forged: not_forged(pointer);
    assigns TAG_REPORT, RING_LOCK;
    ensures unlocked: !Locked;
    ensures locked_once: locked_once{Pre, Post};
    ensures size: \result ==
        (pointer_status(pointer) == TAG_OK ? usable_bytes(block_at(pointer)) : 0);
    ensures misuse_reported: reported{Pre, Post}(&heap->tags, pointer, release_status(pointer)); */
size_t ring_usable_size(const struct ring_heap *heap, void *pointer);

/* ?MEMORY: lists the whole ring from the anchor, in either direction. The lower boundary appears as
 * {0, 0}. Stores at most `capacity` entries and returns how many there are. The heap must be
 * sound. */
/*@ requires valid: ring_valid(heap);
    requires unlocked: !Locked;
    requires spans: \valid(spans + (0 .. capacity - 1));
    requires apart: \separated(spans + (0 .. capacity - 1), heap) &&
        \separated(spans + (0 .. capacity - 1), &TAG_BYTES(Top));
    assigns spans[0 .. capacity - 1], RING_LOCK;
    ensures stays_valid: ring_valid(heap);
    ensures unlocked: !Locked;
    ensures locked_once: locked_once{Pre, Post};
    ensures count: \result == Length + 1;
    ensures in_order: lists(spans, capacity, \old(heap->anchor), direction); */
size_t ring_list(const struct ring_heap *heap, enum tag_direction direction, struct tag_span *spans,
                 size_t capacity);

/* Checks every cell that means something, and the anchor. Returns the totals or the first broken
 * rule. It ends and stays inside the heap whatever the arena holds. */
/*@ requires intact: ring_controls(heap);
    requires unlocked: !Locked;
    assigns RING_LOCK;
    ensures unlocked: !Locked;
    ensures locked_once: locked_once{Pre, Post};
    ensures accepts_well_formed: ring_valid(heap) ==> reports_sound(\result); */
struct tag_report ring_check(const struct ring_heap *heap);

/* Beyond the paper. */

/* ring_allocate for count * size bytes, with every usable byte 0. A product over SIZE_MAX gives
 * TAG_NO_SPACE. */
/*@ requires valid: ring_valid(heap);
    requires unlocked: !Locked;
    assigns RING_STATE(heap), RING_LOCK;
    ensures stays_valid: ring_valid(heap);
    ensures unlocked: !Locked;
    ensures locked_once: locked_once{Pre, Post};
    ensures status: served(\result) || failed(\result, TAG_NO_SPACE);
    ensures placed: served(\result) ==> holds(\result.block, count * size);
    ensures zeroed: served(\result) ==> all_zero(block_at(\result.block));
    ensures disjoint: served(\result) ==> was_unused{Pre, Post}(block_at(\result.block));
    ensures sizes_kept: sizes_kept{Pre, Post}(block_at(\result.block), NO_BLOCK);
    ensures contents_kept: contents_kept{Pre, Post};
    ensures next_fit: served(\result) ==>
        took_next_fit{Pre, Post}(heap, block_at(\result.block),
            words_for(array_size(count, size)), 1);
    ensures waste_rule: served(\result) ==>
        obeyed_waste{Pre, Post}(heap, block_at(\result.block), words_for(array_size(count, size)));
    ensures anchor_roves: served(\result) ==>
        anchor_roved{Pre, Post}(heap, block_at(\result.block));
    ensures order_kept: served(\result) ==> order_kept{Pre, Post}(Taken);
    ensures refused_only_when_full: \result.status == TAG_NO_SPACE ==>
        nothing_fits{Pre}(words_for(array_size(count, size)), 1, 0);
    ensures refusal_changes_nothing: !served(\result) ==> ring_unchanged{Pre, Post}(heap);
    ensures counted: counted{Pre, Post}(&heap->tags, \result.status); */
struct tag_result ring_allocate_zeroed(struct ring_heap *heap, size_t count, size_t size);

/* ring_allocate at an address that is a multiple of `alignment`, a power of two (else
 * TAG_BAD_ALIGNMENT). Up to 8 it is ring_allocate exactly.
 *
 * A free block's padding is the fewest words, 0 or else at least 3, that align the payload. The
 * first block from the anchor that is large enough once its padding is taken off is used. The
 * padding, whatever WASTE is, keeps the block's place in the ring. A surplus that is worth a block
 * follows it there and becomes the anchor; otherwise the anchor moves to the block's successor. */
/*@ requires valid: ring_valid(heap);
    requires unlocked: !Locked;
    assigns RING_STATE(heap), RING_LOCK;
    ensures stays_valid: ring_valid(heap);
    ensures unlocked: !Locked;
    ensures locked_once: locked_once{Pre, Post};
    ensures status: is_power_of_two(alignment) ? served(\result) || failed(\result, TAG_NO_SPACE) :
        failed(\result, TAG_BAD_ALIGNMENT);
    ensures placed: served(\result) ==> holds(\result.block, bytes);
    ensures aligned: served(\result) ==> aligned_to(\result.block, alignment);
    ensures disjoint: served(\result) ==> was_unused{Pre, Post}(block_at(\result.block));
    ensures sizes_kept: sizes_kept{Pre, Post}(block_at(\result.block), NO_BLOCK);
    ensures contents_kept: contents_kept{Pre, Post};
    ensures next_fit: served(\result) ==>
        took_next_fit{Pre, Post}(heap, block_at(\result.block), words_for(bytes),
            step_for(alignment));
    ensures waste_rule: served(\result) ==>
        obeyed_waste{Pre, Post}(heap, block_at(\result.block), words_for(bytes));
    ensures anchor_roves: served(\result) ==>
        anchor_roved{Pre, Post}(heap, block_at(\result.block));
    ensures order_kept: served(\result) ==> order_kept{Pre, Post}(Taken);
    ensures refused_only_when_full: \result.status == TAG_NO_SPACE ==>
        nothing_fits{Pre}(words_for(bytes), step_for(alignment), 0);
    ensures refusal_changes_nothing: !served(\result) ==> ring_unchanged{Pre, Post}(heap);
    ensures counted: counted{Pre, Post}(&heap->tags, \result.status); */
struct tag_result ring_allocate_aligned(struct ring_heap *heap, size_t alignment, size_t bytes);

/* Makes a block hold `bytes`, and keeps the bytes that both sizes hold. Shrinking never moves.
 *
 * 1. NULL is ring_allocate. Misuse: TAG_WILD_POINTER, TAG_NOT_IN_USE.
 * 2. If the block is large enough and its own surplus is not worth a block, nothing changes.
 * 3. If the block and the free block above it, if any, are together large enough, the block stays
 *    where it is. That neighbour leaves the ring as in ring_free. The surplus of the two goes just
 *    before the anchor if it is worth a block, and otherwise stays in the block.
 * 4. Otherwise: ring_allocate, a copy, ring_free. TAG_NO_SPACE leaves the block as it was.
 *
 * A block that moves is aligned to 8. */
/*@ requires valid: ring_valid(heap);
    requires unlocked: !Locked;
    requires not_forged: not_forged(pointer);
    assigns RING_STATE(heap), TAG_REPORT, RING_LOCK;
    ensures stays_valid: ring_valid(heap);
    ensures unlocked: !Locked;
    ensures locked_once: locked_once{Pre, Post};
    ensures status: \old(release_status(pointer)) == TAG_OK ?
        served(\result) || failed(\result, TAG_NO_SPACE) :
        failed(\result, \old(release_status(pointer)));
    ensures placed: served(\result) ==> holds(\result.block, bytes);
    ensures disjoint: served(\result) ==> apart_from_live(block_at(\result.block));
    ensures prefix_kept: served(\result) && pointer != \null ==>
        prefix_kept{Pre, Post}(block_at(pointer), block_at(\result.block));
    ensures sizes_kept: sizes_kept{Pre, Post}(block_at(\result.block), block_at(pointer));
    ensures contents_kept: contents_kept{Pre, Post};
    ensures stays_if_it_can: \old(can_stay(block_at(pointer), words_for(bytes))) ==>
        served(\result) && block_at(\result.block) == block_at(pointer) &&
        resized_in_place{Pre, Post}(heap, block_at(pointer), words_for(bytes));
    ensures moves_to_next_fit:
        served(\result) && !\old(can_stay(block_at(pointer), words_for(bytes))) ==>
        took_next_fit{Pre, Post}(heap, block_at(\result.block), words_for(bytes), 1) &&
        obeyed_waste{Pre, Post}(heap, block_at(\result.block), words_for(bytes)) &&
        was_unused{Pre, Post}(block_at(\result.block)) &&
        (pointer != \null ==> released(block_at(pointer)));
    ensures order_kept:
        served(\result) && pointer != \null && !\old(can_stay(block_at(pointer), words_for(bytes)))
        ==> moved_in_order{Pre, Post}(heap, block_at(pointer));
    ensures refused_only_when_full: \result.status == TAG_NO_SPACE ==>
        nothing_fits{Pre}(words_for(bytes), 1, 0);
    ensures refusal_changes_nothing: !served(\result) ==> ring_unchanged{Pre, Post}(heap);
    ensures peak: peak_after_resize{Pre, Post}(&heap->tags, pointer, \result.block);
    ensures counted: refusal_counted{Pre, Post}(&heap->tags, \result.status);
    ensures misuse_reported: reported{Pre, Post}(&heap->tags, pointer, \result.status); */
struct tag_result ring_resize(struct ring_heap *heap, void *pointer, size_t bytes);

/* Walks the ring, for the largest block. The heap must be sound. */
/*@ requires valid: ring_valid(heap);
    requires unlocked: !Locked;
    assigns RING_LOCK;
    ensures unlocked: !Locked;
    ensures locked_once: locked_once{Pre, Post};
    ensures describes: describes(\result, &heap->tags); */
struct tag_statistics ring_statistics(const struct ring_heap *heap);

#endif
