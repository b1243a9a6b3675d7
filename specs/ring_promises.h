/* The ring heap's invariant and policy, on top of tag_promises.h. */
#ifndef HEAPPROOF_RING_PROMISES_H
#define HEAPPROOF_RING_PROMISES_H

#include "hook_state.h"

//@ ghost uint32_t Turns; // how often the lock has been taken

#define RING_LOCK Locked, Turns, HOOK_STATE

/* These stand for any lock hooks. The proof follows one thread; the lock makes that enough. */
/*@ requires never_nested: !Locked;
    assigns Locked, HOOK_STATE;
    ensures locked: Locked; */
void ring_any_lock_hook(void *context);

/*@ requires balanced: Locked;
    assigns Locked, HOOK_STATE;
    ensures unlocked: !Locked; */
void ring_any_unlock_hook(void *context);

/* All that a request may assign. */
#define RING_STATE(heap) TAG_STATE((heap)->tags, Top), (heap)->anchor

/*@
predicate is_lock_hook(ring_lock_hook *hook) = hook == \null || hook == ring_any_lock_hook;
predicate is_unlock_hook(ring_lock_hook *hook) = hook == \null || hook == ring_any_unlock_hook;
predicate locked_once{Before, After} = \at(Turns, After) == ONE_MORE(\at(Turns, Before));

// The control structure is intact. This says nothing of what the arena holds, or of the anchor.
predicate ring_controls(struct ring_heap *heap) = \valid(heap) && controls(&heap->tags) &&
    arena_usable && \separated(heap, &TAG_BYTES(Top)) && heap->min_split >= TAG_MIN_BLOCK &&
    HasLock != 0 && is_lock_hook(heap->lock) && is_unlock_hook(heap->unlock);

predicate ring_valid(struct ring_heap *heap) =
    ring_controls(heap) && well_formed(&heap->tags) && listed(heap->anchor) && bytes_unwritten;

// A surplus of `min_split` words or more is exactly one that is worth a block.
predicate is_waste(integer min_split, integer bytes) = min_split >= TAG_MIN_BLOCK &&
    \forall integer surplus; surplus < TAG_MAX_WORDS - TAG_FIRST_BLOCK ==>
        (surplus >= min_split <==> surplus >= TAG_MIN_BLOCK && surplus * TAG_WORD_BYTES >= bytes);

// What a block gets of `room` words when it needs `size`.
logic integer share_of(struct ring_heap *heap, integer room, integer size) =
    room - size >= heap->min_split ? size : room;

// Block `b` was cut from the first block, counting from the anchor, that was large enough.
predicate took_next_fit{Before, After}(struct ring_heap *heap, integer b, integer size,
    integer step) =
    \let from = \at(Taken, After);
    \at(b == from + padding_of(from, step) &&
    first_fit_from(heap->anchor, from, size, step, 0), Before);

predicate obeyed_waste{Before, After}(struct ring_heap *heap, integer b, integer size) =
    \let from = \at(Taken, After);
    \at(Live[b], After) == \at(share_of(heap, from + Free[from] - b, size), Before);

// What is left of the block has its place. The anchor is on the surplus, or else on the successor.
predicate anchor_roved{Before, After}(struct ring_heap *heap, integer b) =
    \let from = \at(Taken, After); \let next = \at(Next[from], Before);
    \at(leftovers_precede(b, next) &&
        heap->anchor == (Free[b + Live[b]] != 0 ? b + Live[b] : next), After);

// The anchor stayed, unless it had to step off the upper neighbour of block `b`.
predicate anchor_stepped_off{Before, After}(struct ring_heap *heap, integer b) =
    \at(heap->anchor, After) ==
        \at(heap->anchor == b + Live[b] ? Next[heap->anchor] : heap->anchor, Before);

// Nothing moved in the ring, so a lower neighbour that absorbed block `b` kept its place. If there
// was none, `b` is just before the anchor.
predicate rejoined_ring{Before, After}(struct ring_heap *heap, integer b) =
    anchor_stepped_off{Before, After}(heap, b) && order_kept{Before, After}(NO_BLOCK) &&
    (free_below{Before}(b) == 0 ==> \at(Next[b] == heap->anchor, After));

// If block `old` has become a free block of its own, that is just before the anchor.
predicate moved_in_order{Before, After}(struct ring_heap *heap, integer old) =
    order_kept_by_move{Before, After}(old) && \at(if_free_precedes(old, heap->anchor), After);

predicate ring_unchanged{Before, After}(struct ring_heap *heap) =
    unchanged{Before, After} && \at(heap->anchor, After) == \at(heap->anchor, Before);

predicate is_right_size(struct ring_heap *heap, integer b, integer size) =
    0 <= Live[b] - size < heap->min_split;
predicate can_stay(integer b, integer size) =
    block_status(b) == TAG_OK && Live[b] + Free[b + Live[b]] >= size;

predicate resized_in_place{Before, After}(struct ring_heap *heap, integer b, integer size) =
    is_right_size{Before}(heap, b, size) ? ring_unchanged{Before, After}(heap) :
    \at(Live[b], After) == \at(share_of(heap, Live[b] + Free[b + Live[b]], size), Before) &&
    anchor_stepped_off{Before, After}(heap, b) && order_kept{Before, After}(NO_BLOCK) &&
    \at(if_free_precedes(b + Live[b], heap->anchor), After);
*/

#endif
