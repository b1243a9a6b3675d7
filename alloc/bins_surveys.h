/* Statistics and the listing: walks over a heap that is sound. */
#ifndef HEAPPROOF_BINS_SURVEYS_H
#define HEAPPROOF_BINS_SURVEYS_H

#include "bins_checks.h"

#ifdef __FRAMAC__
#include "bins_walks.h"
#endif

/* The highest bin that holds a block, or else the lowest of all. */
/*@ requires ready: steers(heap) && coherent;
    assigns \nothing;
    ensures bin: is_bin(\result);
    ensures highest: \forall integer b; is_spare(b) ==>
        Bin[b] <= \result && Newest[\result] != 0; */
static inline size_t highest_bin(const struct bins_heap *heap)
{
    size_t bin = BINS_HEADER((size_t)heap->first) - 1;
    /*@ loop invariant inside: is_bin(bin);
        loop invariant passed: bins_empty(bin + 1, 2 * Base - 1);
        loop assigns bin;
        loop variant bin; */
    while (bin > BINS_FIRST_BIN && newest_in(heap->cells, bin) == 0)
        bin--;
    //@ ghost recall_completeness();
    return bin;
}

/*@ requires ready: cells == Heap && coherent && is_spare(block);
    assigns \nothing;
    ensures value: \result == Older[block]; */
static inline size_t older_than(const heap_cell *cells, size_t block)
{
    //@ ghost set_apart(0); recall_writing();
    return cells[BINS_LINK(block)];
}

/*@ requires ready: steers(heap) && coherent;
    assigns \nothing;
    ensures largest: is_largest_spare(\result) && \result < BINS_MAX_WORDS; */
static inline size_t largest_free(const struct bins_heap *heap)
{
    size_t bin = highest_bin(heap);
    size_t block = newest_in(heap->cells, bin);
    size_t largest = 0;
    //@ ghost size_t witness = 0; list_leads_on(bin, 0); recall_ranking();
    /*@ loop invariant listed: block == 0 || (is_spare(block) && Bin[block] == bin);
        loop invariant found: largest == 0 ? block == Newest[bin] :
            is_spare(witness) && Bin[witness] == bin && largest == Spare[witness] < Last;
        loop invariant passed: \forall integer b; is_spare(b) && Bin[b] == bin &&
            (block == 0 || Recency[b] > Recency[block]) ==> Spare[b] <= largest;
        loop assigns block, largest, witness;
        loop variant block == 0 ? 0 : Recency[block] + 1; */
    while (block != 0) {
        size_t size = free_size(heap->cells, block);
        //@ ghost list_leads_on(bin, block); witness = size > largest ? block : witness;
        largest = size > largest ? size : largest;
        block = older_than(heap->cells, block);
    }
    //@ ghost if (largest != 0) { recall_sorting(); sort_against(largest); }
    return largest;
}

/*@ requires valid: steers(heap) && at_rest(heap) && heap->refusals >= 0;
    requires locked: guarded(heap);
    assigns \nothing;
    ensures describes: sums_up(\result, heap); */
static inline struct bins_statistics sum_up(const struct bins_heap *heap)
{
    int32_t free_words = heap->top + 1 - heap->first - heap->used - heap->fenced;
    struct bins_statistics statistics = {.used = (size_t)heap->used * BINS_WORD_BYTES,
                                         .free = (size_t)free_words * BINS_WORD_BYTES,
                                         .largest_free = largest_free(heap) * BINS_WORD_BYTES,
                                         .peak = (size_t)heap->peak * BINS_WORD_BYTES,
                                         .refusals = (size_t)heap->refusals};
    return statistics;
}

/*@ requires ready: steers(heap) && is_whole && is_tile(block);
    assigns \nothing;
    ensures shows: \result.block == block && \result.size == tile_size(block) &&
        \result.kind == kind_of(block);
    ensures next: Base <= block < block + \result.size <= Last &&
        is_edge_of_tile(block + \result.size); */
static inline struct bins_span span_at(const struct bins_heap *heap, size_t block)
{
    //@ ghost look_at_cells(block);
    uint32_t header = heap->cells[BINS_HEADER(block)];
    struct bins_span span = {(int32_t)block, (int32_t)extent_at(heap, block), BINS_FREE_BLOCK};
    if (header >= BINS_LIVE)
        span.kind = header < BINS_FENCE ? BINS_LIVE_BLOCK : BINS_FENCE_BLOCK;
    return span;
}

/*@ requires valid: steers(heap) && is_whole && summed;
    requires locked: guarded(heap);
    requires spans: \valid(spans + (0 .. capacity - 1)) &&
        \separated(spans + (0 .. capacity - 1), heap);
    assigns spans[0 .. capacity - 1];
    ensures count: \result == tiles_below(Last);
    ensures in_order: shows_tiles(spans, capacity, Last); */
static inline size_t list_spans(const struct bins_heap *heap, struct bins_span *spans,
                                size_t capacity)
{
    size_t top = (size_t)heap->top, block = (size_t)heap->first;
    size_t count = 0;
    //@ ghost walk_ends();
    /*@ loop invariant on_tile: is_edge_of_tile(block) && count <= block <= top;
        loop invariant steers: steers(heap);
        loop invariant counted: count == tiles_below(block);
        loop invariant placed: \forall integer b; is_tile(b) && b < block ==>
            0 <= tiles_below(b) < count;
        loop invariant stored: shows_tiles(spans, capacity, block);
        loop assigns block, count, spans[0 .. capacity - 1];
        loop variant top - block; */
    while (block < top) {
        struct bins_span span = span_at(heap, block);
        if (count < capacity) {
            spans[count].block = span.block;
            spans[count].size = span.size;
            spans[count].kind = span.kind;
        }
        count++;
        //@ ghost walk_past(block, (size_t)span.size);
        block += (size_t)span.size;
    }
    return count;
}

#endif
