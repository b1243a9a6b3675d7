/* The Pascal heap's invariant and policy, on top of tag_promises.h. */
#ifndef HEAPPROOF_PASCAL_PROMISES_H
#define HEAPPROOF_PASCAL_PROMISES_H

/*@ ghost
    struct pascal_heap *Pascal; // the heap's control structure
    uint32_t Asks;              // how often the growth hook has been asked,
    size_t AskedFor;            // for how many bytes the latest time,
    bool HookSaidNo;            // and its answer
*/

#define PASCAL_ASKING Asks, AskedFor, HookSaidNo

/*@
predicate owns_words_to(integer top) =
    \valid(&TAG_CELLS(top)) && \separated(Pascal, &TAG_BYTES(top));
*/

/* Stands for any growth hook. */
/*@ requires at_end: address(end) == word_address(Top + 1);
    assigns PASCAL_ASKING;
    ensures heard: Asks == ONE_MORE(\old(Asks)) && AskedFor == bytes;
    ensures answered: HookSaidNo != \result;
    ensures granted: \result != 0 ==> owns_words_to(Top + bytes / TAG_WORD_BYTES); */
bool pascal_any_growth_hook(void *context, void *end, size_t bytes);

/* All that a request may assign. */
#define PASCAL_STATE(heap, size, step)                                                             \
    TAG_STATE((heap)->tags, highest_top(heap, size, step)), Top, (heap)->tags.top, PASCAL_ASKING

/*@
// The control structure is intact. This says nothing of what the arena holds.
predicate pascal_controls(struct pascal_heap *heap) = heap == Pascal && \valid(heap) &&
    controls(&heap->tags) && arena_usable && owns_words_to(Top) && HasLock == 0 &&
    (heap->on_full == \null || heap->on_full == pascal_any_growth_hook);

predicate pascal_valid(struct pascal_heap *heap) =
    pascal_controls(heap) && well_formed(&heap->tags) && bytes_unwritten;

// What the hook is asked for: the block, the largest padding, and a surplus that can stand alone.
logic integer growth_for(integer size, integer step) =
    step == 1 ? size : size + (step + 2) + TAG_MIN_BLOCK;
logic integer highest_top(struct pascal_heap *heap, integer size, integer step) =
    heap->on_full == \null ? Top : Top + growth_for(size, step);

logic integer growth_status(integer words) = words < TAG_MIN_BLOCK ? TAG_ARENA_TOO_SMALL :
    Top + 1 + words > TAG_MAX_WORDS ? TAG_ARENA_TOO_LARGE : TAG_OK;

predicate may_ask(struct pascal_heap *heap, integer size, integer step) =
    heap->on_full != \null && growth_status(growth_for(size, step)) == TAG_OK;
predicate not_asked{Before, After} = \at(Asks, After) == \at(Asks, Before);
predicate asked_once{Before, After}(integer size, integer step) =
    \at(Asks, After) == ONE_MORE(\at(Asks, Before)) &&
    \at(AskedFor, After) == growth_for(size, step) * TAG_WORD_BYTES;
predicate could_not_grow{Before, After}(struct pascal_heap *heap, integer size, integer step) =
    may_ask{Before}(heap, size, step) ?
        asked_once{Before, After}(size, step) && \at(HookSaidNo, After) != 0 :
        not_asked{Before, After};

// Block `b` was cut from the first listed block that fitted. If none did, the hook made the heap
// grow, and `b` was cut from its last block.
predicate took_first_fit{Before, After}(struct pascal_heap *heap, integer b, integer size,
    integer step) =
    \let from = \at(Taken, After); \let top = \at(Top, After);
    b == from + padding_of{Before}(from, step) &&
    (top == \at(Top, Before) ?
        first_fit_from{Before}(0, from, size, step, 1) && not_asked{Before, After} :
        nothing_fits{Before}(size, step, 1) && asked_once{Before, After}(size, step) &&
        \at(top == highest_top(heap, size, step) && from == Top - free_below(Top), Before));

// A request may write what the hook grants, and nothing past that.
predicate nothing_written_past_top{Before, After} = \forall integer i;
    i > 2 * \at(Top, After) + 1 ==> \at(Cells[i], After) == \at(Cells[i], Before);

predicate had_no_room{Before, After}(struct pascal_heap *heap, integer size, integer step) =
    nothing_fits{Before}(size, step, 1) && could_not_grow{Before, After}(heap, size, step);

logic integer dispose_status(void *pointer, integer bytes) =
    pointer_status(pointer) == TAG_OK && Live[block_at(pointer)] != words_for(bytes) ?
        TAG_WRONG_SIZE : pointer_status(pointer);

// Block `b` merged with its free neighbours, and the result is the last on the list.
predicate went_last{Before, After}(integer b) = \let start = b - free_below{Before}(b);
    merged{Before, After}(b) && \at(Next[start], After) == 0 && order_kept{Before, After}(start);

predicate moved_in_order{Before, After}(integer old) = order_kept_by_move{Before, After}(old) &&
    \at(\exists integer b; is_free(b) && holds_word(b, old) && Next[b] == 0, After);

predicate new_space_went_last{Before, After} = \let start = \at(Top - free_below(Top), Before);
    is_free{After}(start) && \at(start + Free[start] == Top && Next[start] == 0, After) &&
    order_kept{Before, After}(start);

// If the size of block `b` changed, whatever is now free above it is the last on the list.
predicate resized_in_place{Before, After}(integer b) = order_kept{Before, After}(NO_BLOCK) &&
    (\at(Live[b], After) != \at(Live[b], Before) ==> \at(if_free_precedes(b + Live[b], 0), After));

predicate may_stay(integer b, integer size) =
    block_status(b) == TAG_OK && room_for(Live[b] + Free[b + Live[b]], size, 1);
*/

#endif
