/* Usable size, zeroing, alignment and resizing, once the lock is held. */
#ifndef HEAPPROOF_BINS_EXTRAS_H
#define HEAPPROOF_BINS_EXTRAS_H

#include "bins_requests.h"

/*@ requires ready: steers(heap) && coherent && points_to_given(pointer);
    requires locked: guarded(heap);
    assigns \nothing;
    ensures size: \result == bytes_held(tile_at(pointer)); */
static inline size_t usable_in(const struct bins_heap *heap, const void *pointer)
{
    return given_size(heap->cells, block_of(heap, pointer)) * BINS_WORD_BYTES - 4;
}

/*@ requires ready: steers(heap) && coherent && is_given(block);
    requires locked: guarded(heap);
    assigns BINS_PAYLOAD(block);
    ensures coherent: coherent;
    ensures others_kept: payloads_kept_but{Pre, Post}(block);
    ensures zeroed: is_zeroed(block); */
static inline void zero_block(const struct bins_heap *heap, size_t block)
{
    heap_cell *cells = heap->cells;
    //@ ghost recall_writing(); set_apart(block);
    size_t end = BINS_HEADER(block + given_size(cells, block));
    /*@ loop invariant inside: 2 * block <= cell <= end;
        loop invariant zeroed: \forall integer i; 2 * block <= i < cell ==> Heap[i] == 0;
        loop assigns cell, BINS_PAYLOAD(block);
        loop variant end - cell; */
    for (size_t cell = 2 * block; cell < end; cell++)
        cells[cell] = 0;
    //@ assert written: writing_rules;
}

/*@ requires ready: cells == Heap && coherent && is_given(to) && is_given(from) &&
        Busy[from] < Busy[to];
    assigns BINS_PAYLOAD(to);
    ensures coherent: coherent;
    ensures others_kept: payloads_kept_but{Pre, Post}(to);
    ensures copied: starts_with{Pre, Post}(from, to); */
static inline void copy_block(heap_cell *cells, size_t to, size_t from)
{
    //@ ghost recall_writing(); set_apart(to);
    size_t end = BINS_HEADER(to + given_size(cells, from));
    /*@ loop invariant inside: 2 * to <= cell <= end;
        loop invariant copied: \forall integer i; 2 * to <= i < cell ==>
            Heap[i] == \at(Heap[i + 2 * (from - to)], Pre);
        loop assigns cell, BINS_PAYLOAD(to);
        loop variant end - cell; */
    for (size_t cell = 2 * to; cell < end; cell++)
        cells[cell] = cells[cell - 2 * to + 2 * from];
    //@ assert written: writing_rules;
}

/* An alignment in words, or 0 if it is not a power of two. */
/*@ assigns \nothing;
    ensures valid: is_alignment(alignment) ==>
        \result == step_of(alignment) && 0 < \result <= SIZE_MAX / BINS_WORD_BYTES;
    ensures invalid: !is_alignment(alignment) ==> \result == 0; */
static inline size_t words_in_alignment(size_t alignment)
{
    if (alignment % BINS_WORD_BYTES != 0)
        return alignment == 1 || alignment == 2 || alignment == 4 ? 1 : 0;
    return alignment != 0 && (alignment & (alignment - 1)) == 0 ? alignment / BINS_WORD_BYTES : 0;
}

/*@ predicate lies_on_step(integer b, integer step) =
        step == 1 || FOLDED(21, (tile_address(0) / BINS_WORD_BYTES + b) % step == 0); */

/*@ requires ready: steers(heap) && heap_exists && in_range(block) &&
        1 < step <= SIZE_MAX / BINS_WORD_BYTES;
    assigns \nothing;
    ensures value: \result == lead_of(block, step);
    ensures in_range: \result == 0 || BINS_MIN_BLOCK <= \result <= step + 1;
    ensures aligns: lies_on_step(block + \result, step); */
static inline size_t lead_for(const struct bins_heap *heap, size_t block, size_t step)
{
    size_t word = heap_start(heap) / BINS_WORD_BYTES + block;
    size_t past = word % step;
    //@ ghost next_multiples(word, step);
    if (past == 0)
        return 0;
    return step - past < BINS_MIN_BLOCK ? 2 * step - past : step - past;
}

/*@ ghost
/@ requires on_step: on_word(cells_address(Heap)) && is_alignment(alignment) &&
       at == address(pointer) == tile_address(tile_at(pointer)) &&
       lies_on_step(tile_at(pointer), step_of(alignment));
   assigns \nothing;
   ensures aligned: at % alignment == 0; @/
void step_gives_alignment(void *pointer, uintptr_t at, size_t alignment)
{
    /@ assert keys: unfolds(20, at + 20) && unfolds(21, at + 21); @/
    /@ assert word:
           at == BINS_WORD_BYTES * (tile_address(0) / BINS_WORD_BYTES + tile_at(pointer)); @/
    /@ assert small: at % 8 == 0 && at % 4 == 0 && at % 2 == 0; @/
    if (alignment > BINS_WORD_BYTES) {
        size_t step = alignment / BINS_WORD_BYTES, word = at / BINS_WORD_BYTES, times = word / step;
        /@ assert multiple: word == times * step && alignment == BINS_WORD_BYTES * step; @/
        multiple_divides(at, times, alignment);
    }
}
*/

/*@ requires valid: steers(heap) && at_rest(heap) && 1 < step <= SIZE_MAX / BINS_WORD_BYTES;
    requires locked: guarded(heap);
    assigns BINS_REQUEST(heap);
    ensures stays_valid: at_rest(heap);
    ensures answered: answered{Pre, Post}(heap, \result, bytes, step);
    ensures on_step: \result != \null ==> lies_on_step(tile_at(\result), step); */
static inline void *take_on_step(struct bins_heap *heap, size_t bytes, size_t step)
{
    heap_cell *cells = heap->cells;
    size_t size = words_needed(bytes);
    size_t bin = choose_bin(heap, cells, size + step + 1);
    if (bin == 0)
        return refuse_size(heap, size + step + 1);
    size_t block = newest_in(cells, bin);
    size_t lead = lead_for(heap, block, step);
    carve(heap, cells, bin, block, lead, size);
    return payload_of(cells, block + lead);
}

/* The size of the free block just above a live one, or 0. */
/*@ requires ready: cells == Heap && coherent && no_hole && is_given(block);
    assigns \nothing;
    ensures size: \result == Spare[block + Busy[block]] && block + Busy[block] + \result <= Last; */
static inline size_t room_above(const heap_cell *cells, size_t block)
{
    //@ ghost tile_follows(block);
    uint32_t above = header_at(cells, block + given_size(cells, block));
    return above < BINS_LIVE ? above : 0;
}

/*@ requires valid: steers(heap) && at_rest(heap) && is_given(block) &&
        BINS_MIN_BLOCK <= size <= Busy[block] + Spare[block + Busy[block]];
    assigns BINS_CELLS(Last), BINS_TILES, heap->used, heap->peak;
    ensures stays_valid: at_rest(heap);
    ensures sized: is_given(block) && Base <= block && size <= Busy[block] <= Last - block;
    ensures recut: recut{Pre, Post}(block, size);
    ensures sizes_kept: busy_kept{Pre, Post}(block, NO_TILE);
    ensures contents_kept: payloads_kept{Pre, Post};
    ensures peak: peak_covers{Pre, Post}(heap, 0); */
static inline void recut_block(struct bins_heap *heap, size_t block, size_t size)
{
    heap_cell *cells = heap->cells;
    size_t was = given_size(cells, block);
    size_t end = block + was;
    size_t room = room_above(cells, block);
    uint32_t mark = mark_of(cells, block);
    if (was >= size && was - size < BINS_MIN_BLOCK)
        return;
    if (room != 0) {
        unlink_free(heap, cells, end);
        settle(heap, cells, block, was, size, end + room, mark);
    } else {
        seal_live(heap, cells, block, was, size, mark);
        turn_mark(cells, end, true);
        link_free(cells, block + size, end);
    }
}

/*@ predicate relocated{Before, After}(struct bins_heap *heap, integer from, void *result,
        integer bytes) = \let b = tile_at{After}(result); \let size = need_of(bytes);
        result == \null ?
            found_no_room{Before}(size) && as_it_was{Before, After} &&
            peak_covers{Before, After}(heap, 0) :
            b != from && serves{After}(result, bytes) &&
            cut_from_choice{Before, After}(b, size, 1) && is_gone{After}(from) &&
            peak_covers{Before, After}(heap, \at(Busy[from], Before)); */

/*@ requires valid: steers(heap) && at_rest(heap) && points_to_given(pointer) &&
        Busy[tile_at(pointer)] < need_of(bytes);
    requires locked: guarded(heap);
    assigns BINS_REQUEST(heap);
    ensures stays_valid: at_rest(heap);
    ensures moved: relocated{Pre, Post}(heap, tile_at(pointer), \result, bytes);
    ensures prefix_kept: \result != \null ==>
        starts_with{Pre, Post}(tile_at(pointer), tile_at(\result));
    ensures sizes_kept: busy_kept{Pre, Post}(tile_at(\result), tile_at(pointer));
    ensures contents_kept: payloads_kept{Pre, Post};
    ensures counted: refusals_grow{Pre, Post}(heap, \result == \null ? 1 : 0); */
static inline void *relocate(struct bins_heap *heap, const void *pointer, size_t bytes)
{
    size_t from = block_of(heap, pointer);
    void *result = take(heap, bytes);
    if (result == NULL)
        return NULL;
    size_t to = block_of(heap, result);
    //@ assert elsewhere: to != from && Busy[from] == \at(Busy[tile_at(pointer)], Pre);
    //@ assert was_empty: \let b = to; \at(Busy[b], Pre) == 0;
    copy_block(heap->cells, to, from);
    //@ assert copied: starts_with{Pre, Here}(from, to);
    //@ assert others_kept: payloads_kept{Pre, Here};
    give_back(heap, pointer);
    return result;
}

/*@ requires valid: steers(heap) && at_rest(heap) && points_to_given(pointer);
    requires locked: guarded(heap);
    assigns BINS_REQUEST(heap);
    ensures stays_valid: steers(heap) && at_rest(heap);
    ensures stayed: \old(has_room_in_place(pointer, need_of(bytes))) ==> \result == pointer &&
        serves(\result, bytes) && recut{Pre, Post}(tile_at(pointer), need_of(bytes)) &&
        peak_covers{Pre, Post}(heap, 0);
    ensures moved: !\old(has_room_in_place(pointer, need_of(bytes))) ==>
        relocated{Pre, Post}(heap, tile_at(pointer), \result, bytes);
    ensures prefix_kept: \result != \null ==>
        starts_with{Pre, Post}(tile_at(pointer), tile_at(\result));
    ensures sizes_kept: busy_kept{Pre, Post}(tile_at(\result), tile_at(pointer));
    ensures contents_kept: payloads_kept{Pre, Post};
    ensures counted: refusals_grow{Pre, Post}(heap, \result == \null ? 1 : 0); */
static inline void *resize_block(struct bins_heap *heap, void *pointer, size_t bytes)
{
    size_t block = block_of(heap, pointer);
    size_t size = words_needed(bytes);
    size_t was = given_size(heap->cells, block);
    if (was + room_above(heap->cells, block) < size)
        return relocate(heap, pointer, bytes);
    recut_block(heap, block, size);
    return pointer;
}

#endif
