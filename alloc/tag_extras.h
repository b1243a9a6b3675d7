/* What both boundary-tag heaps need beyond their papers: zeroing, copying and alignment. */
#ifndef HEAPPROOF_TAG_EXTRAS_H
#define HEAPPROOF_TAG_EXTRAS_H

#include "tag_blocks.h"

/* A product that would wrap becomes SIZE_MAX, which no heap can serve. */
/*@ assigns \nothing;
    ensures value: \result == array_size(count, size); */
static inline size_t array_bytes(size_t count, size_t size)
{
    if (size == 0)
        return 0;
    //@ ghost product_bound(count, size);
    return count > SIZE_MAX / size ? SIZE_MAX : count * size;
}

/* An alignment in words, or 0 if it is not a power of two. */
/*@ assigns \nothing;
    ensures valid: is_power_of_two(alignment) ==>
        \result == step_for(alignment) && is_step(\result);
    ensures invalid: !is_power_of_two(alignment) ==> \result == 0; */
static inline size_t alignment_step(size_t alignment)
{
    if (alignment % TAG_WORD_BYTES != 0)
        return alignment == 1 || alignment == 2 || alignment == 4 ? 1 : 0;
    return alignment != 0 && (alignment & (alignment - 1)) == 0 ? alignment / TAG_WORD_BYTES : 0;
}

/*@ requires ready: cells == Cells && consistent && is_live(block);
    requires locked: may_read;
    assigns \nothing;
    ensures value: \result == usable_bytes(block); */
static inline size_t payload_bytes(const heap_cell *cells, uint32_t block)
{
    return (size_t)(live_size(cells, block) - 2) * TAG_WORD_BYTES;
}

/* The words of a live block and of the free block above it, if there is one. */
/*@ requires ready: cells == Cells && consistent && no_gap && is_live(block);
    requires locked: may_read;
    assigns \nothing;
    ensures room: \result == Live[block] + Free[block + Live[block]]; */
static inline uint32_t room_in_place(const heap_cell *cells, uint32_t block)
{
    uint32_t size = live_size(cells, block);
    return size + free_size_above(cells, block + size);
}

/* Moves the end of a live block through the gap above it. The `rest` goes just before `next`. */
/*@ requires ready: controls(heap) && consistent && counts(heap) && is_live(block) &&
        may_seal(block, size) && block + size + rest == room_end(block) &&
        (rest == 0 || rest >= TAG_MIN_BLOCK) && Free[room_end(block)] == 0 && listed(next);
    assigns TAG_CELLS(Top), TAG_BLOCKS, heap->used, heap->peak;
    ensures valid: well_formed(heap);
    ensures sized: Live[block] == size && Free[block + size] == rest;
    ensures others_stay: \forall integer b; is_word(b) && b != block + size ==>
        Free[b] == \old(Free[b]);
    ensures listed: if_free_precedes(block + size, next) && listed(next);
    ensures order_kept: order_kept{Pre, Post}(NO_BLOCK);
    ensures peak: peak_follows{Pre, Post}(heap);
    ensures sizes_kept: sizes_kept{Pre, Post}(block, NO_BLOCK);
    ensures contents_kept: contents_kept{Pre, Post}; */
static inline void reseal_block(struct tag_heap *heap, uint32_t block, uint32_t size, uint32_t rest,
                                uint32_t next)
{
    seal_block(heap, block, live_size(heap->cells, block), size);
    //@ ghost keep_apart(block);
    if (rest != 0)
        link_block(heap->cells, block + size, rest, next);
}

/*@ requires ready: cells == Cells && consistent && is_live(block);
    requires locked: may_read;
    assigns TAG_PAYLOAD(block);
    ensures consistent: consistent;
    ensures others_kept: other_payloads_kept{Pre, Post}(block);
    ensures zeroed: all_zero(block); */
static inline void zero_payload(heap_cell *cells, uint32_t block)
{
    //@ ghost recall_storage(); keep_apart(block);
    size_t end = 2 * (size_t)(block + live_size(cells, block) - 1);
    /*@ loop invariant inside: 2 * block + 2 <= cell <= end;
        loop invariant zeroed: \forall integer i; 2 * block + 2 <= i < cell ==> Cells[i] == 0;
        loop assigns cell, TAG_PAYLOAD(block);
        loop variant end - cell; */
    for (size_t cell = 2 * (size_t)block + 2; cell < end; cell++)
        cells[cell] = 0;
}

/*@ requires ready: cells == Cells && consistent && is_live(to) && is_live(from) && to != from;
    assigns TAG_PAYLOAD(to);
    ensures consistent: consistent;
    ensures others_kept: other_payloads_kept{Pre, Post}(to);
    ensures copied: prefix_kept{Pre, Post}(from, to); */
static inline void copy_payload(heap_cell *cells, uint32_t to, uint32_t from)
{
    //@ ghost recall_storage(); keep_apart(to);
    uint32_t to_size = live_size(cells, to);
    uint32_t from_size = live_size(cells, from);
    size_t end = 2 * (size_t)(to + (to_size < from_size ? to_size : from_size) - 1);
    /*@ loop invariant inside: 2 * to + 2 <= cell <= end;
        loop invariant copied: \forall integer i; 2 * to + 2 <= i < cell ==>
            Cells[i] == \at(Cells[i + 2 * (from - to)], Pre);
        loop assigns cell, TAG_PAYLOAD(to);
        loop variant end - cell; */
    for (size_t cell = 2 * (size_t)to + 2; cell < end; cell++)
        cells[cell] = cells[cell - 2 * (size_t)to + 2 * (size_t)from];
}

/*@ requires consistent: cells == Cells && consistent;
    assigns \nothing;
    ensures largest: is_largest_free(\result) && \result < TAG_MAX_WORDS; */
static inline uint32_t largest_free(const heap_cell *cells)
{
    //@ ghost recall_order();
    uint32_t largest = 0;
    //@ ghost uint32_t witness = 0;
    /*@ loop invariant member: listed(block) && listed(witness) && Free[witness] == largest &&
            largest <= Top;
        loop invariant largest: \forall integer b;
            is_free(b) && (block == 0 || Place[b] < Place[block]) ==> Free[b] <= largest;
        loop assigns block, largest, witness;
        loop variant block == 0 ? 0 : Length + 1 - Place[block]; */
    for (uint32_t block = next_listed(cells, 0); block != 0; block = next_listed(cells, block)) {
        uint32_t size = listed_size(cells, block);
        if (size > largest) {
            largest = size;
            //@ ghost witness = block;
        }
    }
    return largest;
}

/*@ requires valid: controls(heap) && well_formed(heap);
    requires locked: may_read;
    assigns \nothing;
    ensures describes: describes(\result, heap); */
static inline struct tag_statistics gather_statistics(const struct tag_heap *heap)
{
    struct tag_statistics statistics = {
        .used = (size_t)heap->used * TAG_WORD_BYTES,
        .free = ((size_t)(heap->top - heap->used) - TAG_FIRST_BLOCK) * TAG_WORD_BYTES,
        .largest_free = (size_t)largest_free(heap->cells) * TAG_WORD_BYTES,
        .peak = (size_t)heap->peak * TAG_WORD_BYTES,
        .refusals = (size_t)heap->refusals,
    };
    return statistics;
}

#endif
