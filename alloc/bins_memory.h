/* Making a heap, and giving it more memory. */
#ifndef HEAPPROOF_BINS_MEMORY_H
#define HEAPPROOF_BINS_MEMORY_H

#include "bins_blocks.h"

/*@ assigns \nothing;
    ensures value: \result == arena_skip(memory) && \result < BINS_WORD_BYTES;
    ensures aligns: (address(memory) + \result) % BINS_WORD_BYTES == 0 &&
        (address(memory) + \result) % sizeof(heap_cell) == 0; */
static inline size_t bytes_before_word(const void *memory)
{
    return (BINS_WORD_BYTES - address_of(memory) % BINS_WORD_BYTES) % BINS_WORD_BYTES;
}

/*@ assigns \nothing;
    ensures value: \result == arena_words(memory, bytes); */
static inline size_t whole_words(const void *memory, size_t bytes)
{
    size_t skip = bytes_before_word(memory);
    return memory == NULL || bytes < skip ? 0 : (bytes - skip) / BINS_WORD_BYTES;
}

/* The lowest block of a heap of `top` words: the first above the bins that its reach needs. */
/*@ requires in_range: top < BINS_MAX_WORDS;
    assigns \nothing;
    ensures value: \result == base_for(top, reach) && 4 <= \result <= 121;
    ensures enough: FOLDED(14, bin_of(top) < 2 * \result - 1);
    ensures has_bins: \result < top ==> BINS_FIRST_BIN < 2 * \result - 1; */
static inline size_t first_for(size_t top, size_t reach)
{
    size_t most = reach / BINS_WORD_BYTES;
    if (most >= BINS_MAX_WORDS)
        most = BINS_MAX_WORDS - 1;
    if (most < top)
        most = top;
    //@ ghost compare_bins(top, most); compare_bins(BINS_MIN_BLOCK, most);
    return (bin_for(most) + 3) / 2;
}

/* Empties the bins and sets the last fence. All between them is then the hole. */
/*@ requires ready: cells == Heap && first == Base && top == Last && heap_exists && bins_suffice;
    assigns BINS_CELLS(Last), BINS_TILES;
    ensures coherent: coherent;
    ensures all_hole: HoleStart == first && HoleEnd == top && Mark[first] == 0 && Mark[top] == 1;
    ensures no_tiles: no_tile_starts_in(0, BINS_MAX_WORDS);
    ensures summed: summed && busy_words == 0 && given_words == 0; */
static inline void lay_table(heap_cell *cells, size_t first, size_t top)
{
    /*@ ghost forget_tiles(); empty_bins(); Mark[first] = 0; Mark[top] = 1;
            HoleStart = Base; HoleEnd = Last; */
    /*@ loop invariant inside: cell <= 2 * first - 1;
        loop invariant empty: \forall integer i; 0 <= i < cell ==> Heap[i] == 0;
        loop assigns cell, BINS_CELLS(Last);
        loop variant 2 * first - cell; */
    for (size_t cell = 0; cell < BINS_HEADER(first); cell++)
        cells[cell] = 0;
    cells[BINS_HEADER(top)] = BINS_FENCE + 3;
    //@ assert paved: paved;
    //@ assert written: writing_rules;
}

/*@ requires ready: \valid(heap) && cells == Heap && first == Base && top == Last && heap_exists &&
        bins_suffice && on_word(cells_address(Heap));
    assigns *heap, BINS_CELLS(Last), BINS_TILES;
    ensures valid: steers(heap) && at_rest(heap);
    ensures fresh: is_new(heap); */
static inline void format_heap(struct bins_heap *heap, heap_cell *cells, size_t first, size_t top)
{
    heap->cells = cells;
    heap->hooks = NULL;
    heap->first = (int32_t)first;
    heap->top = (int32_t)top;
    heap->used = heap->peak = heap->refusals = 0;
    heap->fenced = 1;
    lay_table(cells, first, top);
    link_free(cells, first, top);
}

/* Moves the last fence up to `end`. The words that the heap gains are then the hole. */
/*@ requires ready: cells == Heap && coherent && no_hole && Last < end < BINS_MAX_WORDS &&
        \valid(&BINS_CELLS(end)) && FOLDED(14, bin_of(end) < 2 * Base - 1);
    assigns Heap[2 * end - 1], Mark[end], Last, BINS_HOLE;
    ensures coherent: coherent;
    ensures raised: Last == end && HoleStart == \old(Last) && HoleEnd == end && Mark[end] == 1;
    ensures empty: no_tile_starts_in(HoleStart, BINS_MAX_WORDS);
    ensures contents_kept: payloads_kept{Pre, Post}; */
static inline void raise_top(heap_cell *cells, size_t end)
{
    //@ ghost recall_paving(); recall_writing();
    cells[BINS_HEADER(end)] = BINS_FENCE + 3;
    //@ ghost HoleStart = Last; HoleEnd = Last = (uint32_t)end; Mark[end] = 1;
    //@ assert paved: paved;
    //@ assert busy: busy_written;
    //@ assert spare: spare_written;
    //@ assert links: links_written;
}

/* Takes in the words from `start` to `end`. */
/*@ requires ready: steers(heap) && at_rest(heap) && Last <= start && start + 3 <= end &&
        end < BINS_MAX_WORDS && \valid(&BINS_CELLS(end)) && FOLDED(14, bin_of(end) < 2 * Base - 1);
    requires locked: guarded(heap);
    assigns BINS_CELLS(end), BINS_TILES, Last, heap->top, heap->fenced;
    ensures stays_valid: steers(heap) && at_rest(heap) && Last == end;
    ensures took_in: took_in{Pre, Post}(start);
    ensures sizes_kept: busy_kept{Pre, Post}(\old(Last), NO_TILE);
    ensures contents_kept: payloads_kept{Pre, Post}; */
static inline void take_in(struct bins_heap *heap, size_t start, size_t end)
{
    heap_cell *cells = heap->cells;
    size_t top = (size_t)heap->top;
    uint32_t mark = mark_of(cells, top);
    raise_top(cells, end);
    heap->top = (int32_t)end;
    if (start == top) {
        close_hole(heap, cells, top, end, mark);
    } else {
        write_busy(cells, top, start + 1 - top, BINS_FENCE, mark);
        heap->fenced += (int32_t)(start + 1 - top);
        link_free(cells, start + 1, end);
    }
}

/*@ requires ready: steers(heap) && heap_exists;
    assigns \nothing;
    ensures above: address(memory) + arena_skip(memory) >= tile_address(Last) ==>
        \result == added_start(memory) && \result >= Last;
    ensures below: address(memory) + arena_skip(memory) < tile_address(Last) ==> \result < Last;
    ensures bounded: \result <= SIZE_MAX / BINS_WORD_BYTES + 1; */
static inline size_t start_of_added(const struct bins_heap *heap, const void *memory)
{
    //@ assert key: unfolds(20, Last + 20);
    uintptr_t at = address_of(memory);
    size_t word = at / BINS_WORD_BYTES + (at % BINS_WORD_BYTES != 0);
    size_t origin = heap_start(heap) / BINS_WORD_BYTES;
    return word < origin ? 0 : word - origin;
}

/*@ requires ready: steers(heap) && heap_exists;
    requires locked: guarded(heap);
    assigns \nothing;
    ensures verdict: \result == add_verdict(memory, bytes);
    ensures fits: \result == BINS_OK ==> \let end = added_end(memory, bytes);
        Last <= added_start(memory) && FOLDED(14, bin_of(end) < 2 * Base - 1); */
static inline enum bins_status memory_verdict(const struct bins_heap *heap, const void *memory,
                                              size_t bytes)
{
    size_t words = whole_words(memory, bytes);
    size_t start = start_of_added(heap, memory);
    if (words < BINS_MIN_BLOCK + 1)
        return BINS_TOO_SMALL;
    if (start < (size_t)heap->top)
        return BINS_NOT_ABOVE;
    size_t end = start + words;
    if (end >= BINS_MAX_WORDS || bin_for(end) >= BINS_HEADER((size_t)heap->first))
        return BINS_OUT_OF_REACH;
    return BINS_OK;
}

#endif
