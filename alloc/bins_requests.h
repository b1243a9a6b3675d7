/* What the bins heap does for a request, once it holds the lock. */
#ifndef HEAPPROOF_BINS_REQUESTS_H
#define HEAPPROOF_BINS_REQUESTS_H

#include "bins_blocks.h"

/* The bin whose newest block the policy names, or 0. */
/*@ requires ready: steers(heap) && cells == Heap && coherent && size >= BINS_MIN_BLOCK;
    assigns \nothing;
    ensures found: \result != 0 ==> is_bin(\result) && is_choice(Newest[\result], size);
    ensures none: \result == 0 ==> no_choice(size); */
BINS_STEP size_t choose_bin(const struct bins_heap *heap, const heap_cell *cells, size_t size)
{
    //@ ghost recall_writing(); set_apart(0);
    size_t bin = 0;
    if (size < BINS_EXACT_SIZES) {
        bin = bin_from(cells, bin_for(size));
    } else {
        if (size > (uint32_t)heap->top)
            return 0;
        size_t own = bin_for(size);
        //@ ghost size_has_bin(size);
        size_t block = newest_in(cells, own);
        if (block != 0 && free_size(cells, block) >= size)
            return own;
        bin = bin_from(cells, own + 1);
    }
    /*@ ghost sort_against(size); look_at_bin(bin);
            look_at_bin(size < BINS_EXACT_SIZES ? size + 6 : 0); */
    return bin;
}

/*@ requires ready: \valid(heap) && at_rest(heap) && size > 0 && no_choice(size);
    assigns heap->refusals;
    ensures failed: \result == \null;
    ensures bounded: no_ample_block(size);
    ensures counted: refusals_grow{Pre, Post}(heap, 1); */
static inline void *refuse_size(struct bins_heap *heap, size_t size)
{
    //@ ghost refusal_is_bounded(size);
    (void)size;
    heap->refusals += heap->refusals < INT32_MAX;
    return NULL;
}

/* Cuts a live block from the newest in a bin, after `lead` words that stay free. */
/*@ requires ready: steers(heap) && cells == Heap && at_rest(heap) && is_bin(bin) &&
        block == Newest[bin] && block != 0 &&
        size >= BINS_MIN_BLOCK && lead + size <= Spare[block] &&
        (lead == 0 || lead >= BINS_MIN_BLOCK);
    assigns BINS_CELLS(Last), BINS_TILES, Chosen, heap->used, heap->peak;
    ensures valid: at_rest(heap);
    ensures made: Chosen == block && is_given(block + lead) && could_be_tile(block + lead) &&
        size <= Busy[block + lead] <= Last - block - lead;
    ensures cut_to_size: cut_to_size{Pre, Post}(block + lead, size);
    ensures disjoint: was_spare{Pre, Post}(block + lead);
    ensures sizes_kept: busy_kept{Pre, Post}(block + lead, NO_TILE);
    ensures contents_kept: payloads_kept{Pre, Post};
    ensures order_kept: leftovers_are_newest{Pre, Post}(block + lead);
    ensures peak: peak_covers{Pre, Post}(heap, 0); */
BINS_STEP void carve(struct bins_heap *heap, heap_cell *cells, size_t bin, size_t block,
                     size_t lead, size_t size)
{
    //@ ghost look_at_bin(bin); recall_paving(); Chosen = (uint32_t)block;
    unlink_from(heap, cells, block, bin, true);
    size_t end = block + cells[BINS_HEADER(block)];
    //@ assert measured: end == HoleEnd;
    //@ assert unused: Busy[block + lead] == 0 && Given[block + lead] == 0;
    if (lead != 0)
        link_free(cells, block, block + lead);
    settle(heap, cells, block + lead, 0, size, end, lead != 0);
}

/*@ predicate answered{Before, After}(struct bins_heap *heap, void *result, integer bytes,
        integer step) = \let b = tile_at{After}(result); \let size = need_of(bytes);
        payloads_kept{Before, After} && peak_covers{Before, After}(heap, 0) &&
        refusals_grow{Before, After}(heap, result == \null ? 1 : 0) &&
        (result == \null ?
            found_no_room{Before}(with_slack(size, step)) && as_it_was{Before, After} :
            serves{After}(result, bytes) && cut_from_choice{Before, After}(b, size, step) &&
            busy_kept{Before, After}(b, NO_TILE) && leftovers_are_newest{Before, After}(b)); */

/*@ requires valid: steers(heap) && at_rest(heap);
    requires locked: guarded(heap);
    assigns BINS_REQUEST(heap);
    ensures stays_valid: steers(heap) && at_rest(heap);
    ensures answered: answered{Pre, Post}(heap, \result, bytes, 1); */
static void *take(struct bins_heap *heap, size_t bytes)
{
    heap_cell *cells = heap->cells;
    size_t size = words_needed(bytes);
    size_t bin = choose_bin(heap, cells, size);
    if (bin == 0)
        return refuse_size(heap, size);
    size_t block = newest_in(cells, bin);
    carve(heap, cells, bin, block, 0, size);
    return payload_of(cells, block);
}

/*@ predicate gave_back{Before, After}(integer b) = is_gone{After}(b) && melted{Before, After}(b) &&
        became_newest{Before, After}(b - spare_below{Before}(b)) &&
        busy_kept{Before, After}(b, NO_TILE) && payloads_kept{Before, After}; */

/*@ requires valid: steers(heap) && at_rest(heap) && points_to_given(pointer);
    requires locked: guarded(heap);
    assigns BINS_CELLS(Last), BINS_TILES, heap->used;
    ensures stays_valid: at_rest(heap);
    ensures gave_back: gave_back{Pre, Post}(tile_at(pointer));
    ensures counted: heap->used == \old(heap->used - Busy[tile_at(pointer)]); */
static void give_back(struct bins_heap *heap, const void *pointer)
{
    heap_cell *cells = heap->cells;
    size_t block = block_of(heap, pointer);
    uint32_t header = header_at(cells, block);
    size_t size = given_size(cells, block);
    size_t end = block + size;
    //@ ghost spare_precedes(block);
    drop_live(heap, block, size);
    uint32_t above = header_at(cells, end);
    if (above < BINS_LIVE) {
        unlink_free(heap, cells, end);
        end += above;
    } else {
        turn_mark(cells, end, true);
    }
    //@ assert below_kept: spare_below(block) == \at(spare_below(tile_at(pointer)), Pre);
    close_hole(heap, cells, block, end, header % 2);
}

#endif
