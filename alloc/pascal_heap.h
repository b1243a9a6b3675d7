/* The Pascal heap: boundary tags, first fit, and a free list that is reused round-robin.
 * After "A Short Description of the Pascal Heap Manager". tag_heap.h has the memory layout.
 *
 * - Every block has exactly the words that its request needs, and is aligned to 8 bytes.
 * - A free block fits when it is exactly right or at least 3 words larger. The first listed block
 *   that fits is taken, from its low end.
 * - Whatever becomes free merges with its free neighbours and goes to the end of the list.
 * - A call that does not give TAG_OK changes nothing, except that TAG_NO_SPACE is counted.
 *
 * Every call but pascal_init needs a heap for which pascal_init gave TAG_OK. There is no locking.
 *
 * Each call has a contract, which is proved: `requires` is what the caller owes, `assigns` all that
 * the call may write, and `ensures` what holds when it returns. Live[b] and Free[b] are the size of
 * the live or free block at word b, or 0. specs/pascal_promises.h and specs/tag_promises.h define
 * the other names. */
#ifndef HEAPPROOF_PASCAL_HEAP_H
#define HEAPPROOF_PASCAL_HEAP_H

#include "tag_heap.h"

/* Is asked for the `bytes` bytes that start at `end`, the heap's present end. Returns true if they
 * now belong to the heap. It may not change the heap. */
typedef bool pascal_growth_hook(void *context, void *end, size_t bytes);

struct pascal_heap {
    struct tag_heap tags;
    pascal_growth_hook *on_full;
    void *growth_context;
};

#ifdef __FRAMAC__
#include "pascal_promises.h"
#endif

/* Makes a heap of one free block, with no hooks. The arena may be misaligned and dirty.
 * TAG_ARENA_TOO_SMALL: it is NULL or has under 6 whole words. TAG_ARENA_TOO_LARGE: over 2 GiB. */
/*@ requires heap: \valid(heap);
    requires arena: arena_given(arena, bytes);
    requires apart: \separated(heap, (char *)arena + (0 .. bytes - 1));
    assigns *heap, TAG_ARENA(arena, bytes), Pascal, Arena, Cells, Top, TAG_BLOCKS, HasLock;
    ensures status: \result == arena_status(arena_words(arena, bytes));
    ensures valid: \result == TAG_OK ==> pascal_valid(heap);
    ensures in_arena: \result == TAG_OK ==> lies_in(arena, bytes);
    ensures fresh: \result == TAG_OK ==> is_fresh(&heap->tags) && heap->on_full == \null;
    ensures refusal_changes_nothing: \result != TAG_OK ==>
        *heap == \old(*heap) && untouched{Pre, Post}(arena); */
enum tag_status pascal_init(struct pascal_heap *heap, void *arena, size_t bytes);

/* Sets the hook that is asked when nothing fits, or with NULL removes it. */
/*@ requires valid: pascal_valid(heap);
    requires hook: hook == \null || hook == pascal_any_growth_hook;
    assigns heap->on_full, heap->growth_context;
    ensures stays_valid: pascal_valid(heap);
    ensures set: heap->on_full == hook && heap->growth_context == context; */
void pascal_on_full(struct pascal_heap *heap, pascal_growth_hook *hook, void *context);

/* Sets the handler that hears of every misuse, or with NULL removes it. */
/*@ requires valid: pascal_valid(heap);
    requires handler: handler == \null || handler == tag_any_misuse_handler;
    assigns heap->tags.on_misuse, heap->tags.misuse_context;
    ensures stays_valid: pascal_valid(heap);
    ensures set: heap->tags.on_misuse == handler && heap->tags.misuse_context == context; */
void pascal_on_misuse(struct pascal_heap *heap, tag_misuse_handler *handler, void *context);

/* NEW: takes the first listed block that fits. What is left of it goes to the end of the list.
 * A request for 0 bytes is served as one for 8.
 *
 * If nothing fits, the hook is asked once, for 8 bytes times the words of the block, however much
 * is free at the heap's end. If it agrees, the heap grows as by pascal_grow and its last block is
 * taken. It is not asked if the heap would pass 2 GiB. Otherwise: TAG_NO_SPACE. */
/*@ requires valid: pascal_valid(heap);
    assigns PASCAL_STATE(heap, words_for(bytes), 1);
    ensures stays_valid: pascal_valid(heap);
    ensures status: served(\result) || failed(\result, TAG_NO_SPACE);
    ensures placed: served(\result) ==> holds(\result.block, bytes);
    ensures exact_size: served(\result) ==> Live[block_at(\result.block)] == words_for(bytes);
    ensures disjoint: served(\result) ==> was_unused{Pre, Post}(block_at(\result.block));
    ensures sizes_kept: sizes_kept{Pre, Post}(block_at(\result.block), NO_BLOCK);
    ensures contents_kept: contents_kept{Pre, Post};
    ensures stays_inside: nothing_written_past_top{Pre, Post};
    ensures first_fit: served(\result) ==>
        took_first_fit{Pre, Post}(heap, block_at(\result.block), words_for(bytes), 1);
    ensures leftovers_go_last: served(\result) ==> leftovers_precede(block_at(\result.block), 0);
    ensures order_kept: served(\result) ==> order_kept{Pre, Post}(Taken);
    ensures refused_only_when_full: \result.status == TAG_NO_SPACE ==>
        had_no_room{Pre, Post}(heap, words_for(bytes), 1);
    ensures refusal_changes_nothing: !served(\result) ==> unchanged{Pre, Post};
    ensures counted: counted{Pre, Post}(&heap->tags, \result.status); */
struct tag_result pascal_new(struct pascal_heap *heap, size_t bytes);

/* DISPOSE: releases a block, given any size that needs the same words as the size asked for.
 * Misuse: TAG_WILD_POINTER (NULL too), TAG_NOT_IN_USE, TAG_WRONG_SIZE. */
/*@ requires valid: pascal_valid(heap);
    requires not_forged: not_forged(pointer);
    assigns TAG_MEMORY(Top), TAG_BLOCKS, heap->tags.used, TAG_REPORT;
    ensures stays_valid: pascal_valid(heap);
    ensures status: \result == \old(dispose_status(pointer, bytes));
    ensures released: \result == TAG_OK ==> released(block_at(pointer));
    ensures goes_last: \result == TAG_OK ==> went_last{Pre, Post}(block_at(pointer));
    ensures sizes_kept: sizes_kept{Pre, Post}(block_at(pointer), NO_BLOCK);
    ensures contents_kept: contents_kept{Pre, Post};
    ensures misuse_changes_nothing: \result != TAG_OK ==> unchanged{Pre, Post};
    ensures misuse_reported: reported{Pre, Post}(&heap->tags, pointer, \result); */
enum tag_status pascal_dispose(struct pascal_heap *heap, void *pointer, size_t bytes);

/* Just past the upper boundary: where growth starts. Up to 7 bytes of the arena lie beyond it. */
/*@ requires intact: pascal_controls(heap);
    assigns \nothing;
    ensures end: address(\result) == word_address(Top + 1); */
void *pascal_end(const struct pascal_heap *heap);

/* Adds the whole words of the `bytes` bytes at pascal_end. The upper boundary moves up by as many;
 * the new space merges with a free last block and goes to the end of the list.
 * TAG_ARENA_TOO_SMALL: under 3 words. TAG_ARENA_TOO_LARGE: the heap would pass 2 GiB. */
/*@ requires valid: pascal_valid(heap);
    requires space: growth_status(bytes / TAG_WORD_BYTES) == TAG_OK ==>
        owns_words_to(Top + bytes / TAG_WORD_BYTES);
    assigns TAG_MEMORY(Top + bytes / TAG_WORD_BYTES), TAG_LIST, Top, heap->tags.top;
    ensures stays_valid: pascal_valid(heap);
    ensures status: \result == \old(growth_status(bytes / TAG_WORD_BYTES));
    ensures grown: \result == TAG_OK ==> Top == \old(Top) + bytes / TAG_WORD_BYTES;
    ensures goes_last: \result == TAG_OK ==> new_space_went_last{Pre, Post};
    ensures contents_kept: contents_kept{Pre, Post};
    ensures refusal_changes_nothing: \result != TAG_OK ==> unchanged{Pre, Post}; */
enum tag_status pascal_grow(struct pascal_heap *heap, size_t bytes);

/* CASIZE: checks every cell that means something, and returns the totals or the first broken rule.
 * It ends and stays inside the heap whatever the arena holds. */
/*@ requires intact: pascal_controls(heap);
    assigns \nothing;
    ensures accepts_well_formed: pascal_valid(heap) ==> reports_sound(\result); */
struct tag_report pascal_check(const struct pascal_heap *heap);

/* Lists the ring of free blocks. The first entry is always the lower boundary, {0, 0}; the free
 * blocks follow from the first, or from the last for TAG_BACKWARD. Stores at most `capacity`
 * entries and returns how many there are. The heap must be sound. */
/*@ requires valid: pascal_valid(heap);
    requires spans: \valid(spans + (0 .. capacity - 1));
    requires apart: \separated(spans + (0 .. capacity - 1), heap) &&
        \separated(spans + (0 .. capacity - 1), &TAG_BYTES(Top));
    assigns spans[0 .. capacity - 1];
    ensures stays_valid: pascal_valid(heap);
    ensures count: \result == Length + 1;
    ensures in_order: lists(spans, capacity, 0, direction); */
size_t pascal_list(const struct pascal_heap *heap, enum tag_direction direction,
                   struct tag_span *spans, size_t capacity);

/* Beyond the paper. */

/* pascal_new for count * size bytes, with every usable byte 0. A product over SIZE_MAX gives
 * TAG_NO_SPACE. */
/*@ requires valid: pascal_valid(heap);
    assigns PASCAL_STATE(heap, words_for(array_size(count, size)), 1);
    ensures stays_valid: pascal_valid(heap);
    ensures status: served(\result) || failed(\result, TAG_NO_SPACE);
    ensures placed: served(\result) ==> holds(\result.block, count * size);
    ensures zeroed: served(\result) ==> all_zero(block_at(\result.block));
    ensures exact_size: served(\result) ==>
        Live[block_at(\result.block)] == words_for(array_size(count, size));
    ensures disjoint: served(\result) ==> was_unused{Pre, Post}(block_at(\result.block));
    ensures sizes_kept: sizes_kept{Pre, Post}(block_at(\result.block), NO_BLOCK);
    ensures contents_kept: contents_kept{Pre, Post};
    ensures stays_inside: nothing_written_past_top{Pre, Post};
    ensures first_fit: served(\result) ==>
        took_first_fit{Pre, Post}(heap, block_at(\result.block),
            words_for(array_size(count, size)), 1);
    ensures leftovers_go_last: served(\result) ==> leftovers_precede(block_at(\result.block), 0);
    ensures order_kept: served(\result) ==> order_kept{Pre, Post}(Taken);
    ensures refused_only_when_full: \result.status == TAG_NO_SPACE ==>
        had_no_room{Pre, Post}(heap, words_for(array_size(count, size)), 1);
    ensures refusal_changes_nothing: !served(\result) ==> unchanged{Pre, Post};
    ensures counted: counted{Pre, Post}(&heap->tags, \result.status); */
struct tag_result pascal_new_zeroed(struct pascal_heap *heap, size_t count, size_t size);

/* pascal_new at an address that is a multiple of `alignment`, a power of two (else
 * TAG_BAD_ALIGNMENT). Up to 8 it is pascal_new exactly.
 *
 * A free block's padding is the fewest words, 0 or else at least 3, that align the payload. The
 * first listed block that fits once its padding is taken off is used. The padding goes to the end
 * of the list, and then what is left above. The hook is asked for alignment + 40 bytes more than
 * pascal_new would ask for. */
/*@ requires valid: pascal_valid(heap);
    assigns PASCAL_STATE(heap, words_for(bytes), step_for(alignment));
    ensures stays_valid: pascal_valid(heap);
    ensures status: is_power_of_two(alignment) ? served(\result) || failed(\result, TAG_NO_SPACE) :
        failed(\result, TAG_BAD_ALIGNMENT);
    ensures asks_only_when_full: !is_power_of_two(alignment) ==> not_asked{Pre, Post};
    ensures placed: served(\result) ==> holds(\result.block, bytes);
    ensures aligned: served(\result) ==> aligned_to(\result.block, alignment);
    ensures exact_size: served(\result) ==> Live[block_at(\result.block)] == words_for(bytes);
    ensures disjoint: served(\result) ==> was_unused{Pre, Post}(block_at(\result.block));
    ensures sizes_kept: sizes_kept{Pre, Post}(block_at(\result.block), NO_BLOCK);
    ensures contents_kept: contents_kept{Pre, Post};
    ensures stays_inside: nothing_written_past_top{Pre, Post};
    ensures first_fit: served(\result) ==>
        took_first_fit{Pre, Post}(heap, block_at(\result.block), words_for(bytes),
            step_for(alignment));
    ensures leftovers_go_last: served(\result) ==> leftovers_precede(block_at(\result.block), 0);
    ensures order_kept: served(\result) ==> order_kept{Pre, Post}(Taken);
    ensures refused_only_when_full: \result.status == TAG_NO_SPACE ==>
        had_no_room{Pre, Post}(heap, words_for(bytes), step_for(alignment));
    ensures refusal_changes_nothing: !served(\result) ==> unchanged{Pre, Post};
    ensures counted: counted{Pre, Post}(&heap->tags, \result.status); */
struct tag_result pascal_new_aligned(struct pascal_heap *heap, size_t alignment, size_t bytes);

/* Gives a block the words that `bytes` needs, and keeps the bytes that both sizes hold.
 *
 * 1. NULL is pascal_new. Misuse: TAG_WILD_POINTER, TAG_NOT_IN_USE.
 * 2. If the block has those words already, nothing changes.
 * 3. If the block and the free block above it, if any, together fit, the block stays where it is.
 *    What is left of the two goes to the end of the list.
 * 4. Otherwise: pascal_new, a copy, pascal_release. TAG_NO_SPACE leaves the block as it was.
 *
 * Sizes are exact, so shrinking by 1 or 2 words under a live neighbour moves, and can be refused.
 * A block that moves is aligned to 8. */
/*@ requires valid: pascal_valid(heap);
    requires not_forged: not_forged(pointer);
    assigns PASCAL_STATE(heap, words_for(bytes), 1), TAG_REPORT;
    ensures stays_valid: pascal_valid(heap);
    ensures status: \old(release_status(pointer)) == TAG_OK ?
        served(\result) || failed(\result, TAG_NO_SPACE) :
        failed(\result, \old(release_status(pointer)));
    ensures placed: served(\result) ==> holds(\result.block, bytes);
    ensures exact_size: served(\result) ==> Live[block_at(\result.block)] == words_for(bytes);
    ensures disjoint: served(\result) ==> apart_from_live(block_at(\result.block));
    ensures prefix_kept: served(\result) && pointer != \null ==>
        prefix_kept{Pre, Post}(block_at(pointer), block_at(\result.block));
    ensures sizes_kept: sizes_kept{Pre, Post}(block_at(\result.block), block_at(pointer));
    ensures contents_kept: contents_kept{Pre, Post};
    ensures stays_inside: nothing_written_past_top{Pre, Post};
    ensures stays_if_it_can: \old(may_stay(block_at(pointer), words_for(bytes))) ==>
        served(\result) && block_at(\result.block) == block_at(pointer) &&
        resized_in_place{Pre, Post}(block_at(pointer));
    ensures asks_only_when_full: \old(release_status(pointer) != TAG_OK ||
        may_stay(block_at(pointer), words_for(bytes))) ==> not_asked{Pre, Post};
    ensures moves_to_first_fit:
        served(\result) && !\old(may_stay(block_at(pointer), words_for(bytes))) ==>
        took_first_fit{Pre, Post}(heap, block_at(\result.block), words_for(bytes), 1) &&
        was_unused{Pre, Post}(block_at(\result.block)) &&
        (pointer != \null ==> released(block_at(pointer)));
    ensures order_kept:
        served(\result) && pointer != \null && !\old(may_stay(block_at(pointer), words_for(bytes)))
        ==> moved_in_order{Pre, Post}(block_at(pointer));
    ensures refused_only_when_full: \result.status == TAG_NO_SPACE ==>
        had_no_room{Pre, Post}(heap, words_for(bytes), 1);
    ensures refusal_changes_nothing: !served(\result) ==> unchanged{Pre, Post};
    ensures peak: peak_after_resize{Pre, Post}(&heap->tags, pointer, \result.block);
    ensures counted: refusal_counted{Pre, Post}(&heap->tags, \result.status);
    ensures misuse_reported: reported{Pre, Post}(&heap->tags, pointer, \result.status); */
struct tag_result pascal_resize(struct pascal_heap *heap, void *pointer, size_t bytes);

/* pascal_dispose without a size. NULL gives TAG_OK. Misuse: TAG_WILD_POINTER, TAG_NOT_IN_USE. */
/*@ requires valid: pascal_valid(heap);
    requires not_forged: not_forged(pointer);
    assigns TAG_MEMORY(Top), TAG_BLOCKS, heap->tags.used, TAG_REPORT;
    ensures stays_valid: pascal_valid(heap);
    ensures status: \result == \old(release_status(pointer));
    ensures released: \result == TAG_OK && pointer != \null ==> released(block_at(pointer));
    ensures goes_last: \result == TAG_OK && pointer != \null ==>
        went_last{Pre, Post}(block_at(pointer));
    ensures sizes_kept: sizes_kept{Pre, Post}(block_at(pointer), NO_BLOCK);
    ensures contents_kept: contents_kept{Pre, Post};
    ensures misuse_changes_nothing: \result != TAG_OK || pointer == \null ==> unchanged{Pre, Post};
    ensures misuse_reported: reported{Pre, Post}(&heap->tags, pointer, \result); */
enum tag_status pascal_release(struct pascal_heap *heap, void *pointer);

/* The bytes between a block's tags. NULL gives 0; so does a bad pointer, which is misuse. */
/*@ requires valid: pascal_valid(heap);
    requires not_forged: not_forged(pointer);
    assigns TAG_REPORT;
    ensures size: \result ==
        (pointer_status(pointer) == TAG_OK ? usable_bytes(block_at(pointer)) : 0);
    ensures misuse_reported: reported{Pre, Post}(&heap->tags, pointer, release_status(pointer)); */
size_t pascal_usable_size(const struct pascal_heap *heap, void *pointer);

/* Walks the free list, for the largest block. The heap must be sound. */
/*@ requires valid: pascal_valid(heap);
    assigns \nothing;
    ensures describes: describes(\result, &heap->tags); */
struct tag_statistics pascal_statistics(const struct pascal_heap *heap);

#endif
