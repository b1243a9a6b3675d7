/* The steps from which the bins heap is built.
 *
 * A call takes blocks apart into one run of words, the hole, and then cuts the hole into new blocks
 * from its low end. The unlink_ steps and drop_live put a block into the hole; link_free and
 * seal_live cut one from it. Each keeps every rule of specs/bins_state.h. */
#ifndef HEAPPROOF_BINS_BLOCKS_H
#define HEAPPROOF_BINS_BLOCKS_H

#include <stdbool.h>

#include "bins_bitmap.h"

/*@ requires ready: cells == Heap && coherent && is_bin(bin);
    assigns \nothing;
    ensures value: \result == Newest[bin] && is_headed(bin);
    ensures inside: \result == 0 || could_be_tile(\result); */
static inline size_t newest_in(const heap_cell *cells, size_t bin)
{
    //@ ghost set_apart(0); recall_writing(); look_at_bin(bin);
    return cells[bin];
}

/*@ requires ready: cells == Heap && coherent && is_spare(block);
    assigns \nothing;
    ensures size: \result == Spare[block] && \result >= BINS_MIN_BLOCK;
    ensures inside: Base <= block && block + \result <= Last; */
static inline size_t free_size(const heap_cell *cells, size_t block)
{
    //@ ghost set_apart(0); recall_writing();
    return cells[BINS_HEADER(block)];
}

/*@ requires ready: cells == Heap && coherent && is_given(block);
    assigns \nothing;
    ensures size: \result == Busy[block] && \result >= BINS_MIN_BLOCK;
    ensures inside: Base <= block && block + \result <= Last && Spare[block] == 0;
    ensures unmarked: Mark[block + \result] == 0; */
static inline size_t given_size(const heap_cell *cells, size_t block)
{
    //@ ghost recall_paving(); recall_writing();
    return (cells[BINS_HEADER(block)] - BINS_LIVE) / 2;
}

/*@ requires ready: cells == Heap && coherent && (is_busy(block) || block == Last);
    assigns \nothing;
    ensures mark: \result == Mark[block]; */
static inline uint32_t mark_of(const heap_cell *cells, size_t block)
{
    //@ ghost set_apart(0); recall_writing();
    return cells[BINS_HEADER(block)] % 2;
}

/* The header at the top or of a block. It is under BINS_LIVE if that is free, and then its size. */
/*@ requires ready: cells == Heap && coherent && (is_tile(edge) || edge == Last);
    assigns \nothing;
    ensures free: \result < BINS_LIVE ==> is_spare(edge) && \result == Spare[edge] &&
        \result >= BINS_MIN_BLOCK && edge + \result <= Last;
    ensures busy: \result >= BINS_LIVE ==> Spare[edge] == 0 && \result % 2 == Mark[edge]; */
static inline uint32_t header_at(const heap_cell *cells, size_t edge)
{
    //@ ghost set_apart(0); recall_writing();
    return cells[BINS_HEADER(edge)];
}

/*@ requires ready: cells == Heap && coherent && is_spare(block);
    assigns \nothing;
    ensures value: \result == holder(block); */
static inline size_t holder_of(const heap_cell *cells, size_t block)
{
    //@ ghost set_apart(0); recall_writing();
    return cells[BINS_HOLDER(block)];
}

/*@ predicate unlinked{Before, After}(integer b) = \let end = b + \at(Spare[b], Before);
        \at(Spare[b] == 0 && Busy[b] == 0 && Mark[b] == 0 && Mark[end] == 1 && Spare[end] == 0 &&
            Base <= b && b + BINS_MIN_BLOCK <= end <= Last, After) &&
        hole_takes{Before, After}(b); */

/* `from` is the cell that holds the block. `is_newest` spares the test of whether that is a bin. */
/*@ requires ready: steers(heap) && cells == Heap && coherent && is_spare(block) &&
        touches_hole(block) && from == holder(block) && (is_newest != 0 ==> Newer[block] == 0);
    assigns BINS_CELLS(Last), Spare[block], BINS_LINKS, Bitmap[..], BINS_HOLE;
    ensures coherent: coherent;
    ensures gone: unlinked{Pre, Post}(block);
    ensures size_stays: header(block) == \old(Spare[block]);
    ensures no_new_headers: no_new_headers{Pre, Post};
    ensures contents_kept: payloads_kept{Pre, Post}; */
BINS_STEP void unlink_from(const struct bins_heap *heap, heap_cell *cells, size_t block,
                           size_t from, bool is_newest)
{
    //@ ghost recall_writing(); look_at_tile(block); set_apart(block); spare_is_marked(block);
    uint32_t older = cells[BINS_LINK(block)];
    //@ ghost set_apart(older); set_apart(Newer[block]);
    cells[from] = older;
    if (older != 0)
        cells[BINS_HOLDER((size_t)older)] = (uint32_t)from;
    else if (is_newest || (uint32_t)from / 2 < (uint32_t)heap->first)
        lower_bit(cells, from);
    //@ ghost remove_spare(block);
    //@ assert mapped: mapped;
    //@ assert busy: busy_written;
    //@ assert spare: spare_written;
    //@ assert links: links_written;
    //@ assert bins: bins_written;
    //@ assert bitmap: bitmap_written;
}

/*@ requires ready: steers(heap) && cells == Heap && coherent && is_spare(block) &&
        touches_hole(block);
    assigns BINS_CELLS(Last), Spare[block], BINS_LINKS, Bitmap[..], BINS_HOLE;
    ensures coherent: coherent;
    ensures gone: unlinked{Pre, Post}(block);
    ensures no_new_headers: no_new_headers{Pre, Post};
    ensures contents_kept: payloads_kept{Pre, Post}; */
BINS_STEP void unlink_free(const struct bins_heap *heap, heap_cell *cells, size_t block)
{
    unlink_from(heap, cells, block, holder_of(cells, block), false);
}

/* Makes the words from `block` to `end` a free block, the newest in its bin. */
/*@ requires ready: cells == Heap && coherent && may_be_spare(block, end);
    assigns BINS_CELLS(Last), Spare[block], BINS_LISTS, Home[..], Mark[end], HoleStart;
    ensures coherent: coherent;
    ensures made: Spare[block] == end - block && HoleStart == end && Mark[end] == 1;
    ensures stored: header(block) == end - block && Newest[Bin[block]] == block;
    ensures newest: became_newest{Pre, Post}(block);
    ensures no_new_headers: no_new_headers{Pre, Post};
    ensures contents_kept: payloads_kept{Pre, Post}; */
BINS_HOT void link_free(heap_cell *cells, size_t block, size_t end)
{
    //@ ghost recall_writing(); size_has_bin(end - block); hole_is_empty();
    size_t size = end - block;
    cells[BINS_HEADER(block)] = (uint32_t)size;
    cells[BINS_FOOTER(end)] = (uint32_t)size;
    size_t bin = bin_for(size);
    //@ ghost look_at_bin(bin); set_apart(Newest[bin]);
    uint32_t older = cells[bin];
    //@ assert older: older == Newest[bin];
    cells[BINS_HOLDER(block)] = (uint32_t)bin;
    cells[bin] = (uint32_t)block;
    cells[BINS_LINK(block)] = older;
    if (older != 0)
        cells[BINS_HOLDER((size_t)older)] = (uint32_t)BINS_LINK(block);
    else
        raise_bit(cells, bin);
    //@ ghost add_spare(block, end, bin); set_apart(block); set_apart(older);
    //@ assert mapped: mapped;
    //@ assert busy: busy_written;
    //@ assert spare: spare_written;
    //@ assert links: links_written;
    //@ assert bins: bins_written;
    //@ assert bitmap: bitmap_written;
}

/* Turns over the mark of the block above the hole, for the block that will end there. */
/*@ requires ready: cells == Heap && coherent && !no_hole && end == HoleEnd && Spare[end] == 0 &&
        Mark[end] != marked;
    assigns Heap[2 * end - 1], Mark[end];
    ensures coherent: coherent;
    ensures marked: Mark[end] == marked;
    ensures no_new_headers: no_new_headers{Pre, Post};
    ensures contents_kept: payloads_kept{Pre, Post}; */
static inline void turn_mark(heap_cell *cells, size_t end, bool marked)
{
    //@ ghost recall_paving(); recall_writing(); tile_follows_hole();
    cells[BINS_HEADER(end)] = marked ? cells[BINS_HEADER(end)] + 1 : cells[BINS_HEADER(end)] - 1;
    //@ ghost Mark[end] = marked;
    //@ assert paved: paved;
    //@ assert busy: busy_written;
    //@ assert spare: spare_written;
    //@ assert links: links_written;
}

/* Makes a live block or a fence, or moves the end of one. */
/*@ requires ready: cells == Heap && coherent && summed && may_be_busy(block, size) &&
        mark == Mark[block] && (kind == BINS_LIVE || kind == BINS_FENCE);
    assigns Heap[2 * block - 1], Busy[block], Given[block], BINS_TOTALS, Home[..],
        Mark[block + size], BINS_HOLE;
    ensures coherent: coherent;
    ensures made: Busy[block] == size && Given[block] == (kind == BINS_LIVE ? size : 0) &&
        Mark[block + size] == 0;
    ensures hole: HoleStart == block + size && HoleEnd == \old(reach_of(block));
    ensures totals: summed && busy_words == \old(busy_words - Busy[block]) + size &&
        given_words == \old(given_words - Given[block]) + Given[block];
    ensures fit: given_words <= busy_words <= Last - Base;
    ensures contents_kept: payloads_kept{Pre, Post}; */
static inline void write_busy(heap_cell *cells, size_t block, size_t size, uint32_t kind,
                              uint32_t mark)
{
    //@ ghost recall_writing(); hole_is_empty(); set_apart(Busy[block] != 0 ? block : 0);
    cells[BINS_HEADER(block)] = kind + 2 * (uint32_t)size + mark;
    //@ ghost add_busy(block, size, kind == BINS_LIVE ? size : 0); set_apart(block);
    //@ assert busy: busy_written;
    //@ assert spare: spare_written;
    //@ assert links: links_written;
    //@ ghost busy_words_fit();
}

/* Makes a live block, or moves the end of one that `was` another size. */
/*@ requires ready: steers(heap) && cells == Heap && coherent && keeps_count(heap) &&
        may_be_busy(block, size) && mark == Mark[block] && was == Busy[block] == Given[block];
    assigns Heap[2 * block - 1], Busy[block], Given[block], BINS_TOTALS, Home[..],
        Mark[block + size], BINS_HOLE, heap->used, heap->peak;
    ensures coherent: coherent;
    ensures counts: keeps_count(heap);
    ensures made: Busy[block] == size && Given[block] == size && Mark[block + size] == 0;
    ensures hole: HoleStart == block + size && HoleEnd == \old(reach_of(block));
    ensures peak: peak_covers{Pre, Post}(heap, 0);
    ensures contents_kept: payloads_kept{Pre, Post}; */
BINS_STEP void seal_live(struct bins_heap *heap, heap_cell *cells, size_t block, size_t was,
                         size_t size, uint32_t mark)
{
    write_busy(cells, block, size, BINS_LIVE, mark);
    heap->used += (int32_t)size - (int32_t)was;
    if (heap->used > heap->peak)
        heap->peak = heap->used;
}

/*@ requires ready: steers(heap) && at_rest(heap) && is_given(block) && size == Busy[block];
    assigns Busy[block], Given[block], BINS_TOTALS, BINS_HOLE, heap->used;
    ensures coherent: coherent;
    ensures counts: keeps_count(heap) && heap->used == \old(heap->used) - size;
    ensures gone: Busy[block] == 0 && Given[block] == 0 && HoleStart == block &&
        HoleEnd == block + size;
    ensures next: HoleEnd == Last || is_tile(HoleEnd); */
static inline void drop_live(struct bins_heap *heap, size_t block, size_t size)
{
    //@ ghost set_apart(0); remove_busy(block); tile_follows_hole();
    (void)block;
    heap->used -= (int32_t)size;
}

/* Wipes the header at the start of the hole, which is about to lie inside a free block. Returns the
 * free block that ends there. */
/*@ requires ready: cells == Heap && coherent && !no_hole && edge == HoleStart && Mark[edge] == 1;
    assigns Heap[2 * edge - 1];
    ensures coherent: coherent;
    ensures found: is_spare(\result) && \result + Spare[\result] == edge &&
        \result == edge - spare_below(edge);
    ensures wiped: header(edge) == 0;
    ensures contents_kept: payloads_kept{Pre, Post}; */
static inline size_t step_down(heap_cell *cells, size_t edge)
{
    //@ ghost recall_paving(); recall_writing(); spare_precedes(edge);
    cells[BINS_HEADER(edge)] = 0;
    //@ assert busy: busy_written;
    //@ assert spare: spare_written;
    //@ assert links: links_written;
    return edge - cells[BINS_FOOTER(edge)];
}

/* Makes the whole hole, and the free block below it if there is one, a free block. */
/*@ requires ready: steers(heap) && cells == Heap && coherent && block == HoleStart &&
        end == HoleEnd && Base <= block && block + BINS_MIN_BLOCK <= end <= Last &&
        mark == Mark[block] && Mark[end] == 1;
    assigns BINS_CELLS(Last), BINS_SPARES;
    ensures coherent: coherent && no_hole;
    ensures made: \let start = \old(block - spare_below(block));
        is_spare(start) && start + Spare[start] == end;
    ensures newest: became_newest{Pre, Post}(\old(block - spare_below(block)));
    ensures wiped: header(block) < BINS_LIVE;
    ensures contents_kept: payloads_kept{Pre, Post}; */
BINS_STEP void close_hole(const struct bins_heap *heap, heap_cell *cells, size_t block, size_t end,
                          uint32_t mark)
{
    size_t start = block;
    if (mark != 0) {
        start = step_down(cells, block);
        unlink_free(heap, cells, start);
    }
    link_free(cells, start, end);
}

/* Gives a live block `size` words of the hole, and the rest too unless that makes a free block. */
/*@ requires ready: steers(heap) && cells == Heap && coherent && keeps_count(heap) &&
        Base <= block && was == Busy[block] == Given[block] && HoleStart == block + was &&
        HoleStart < end == HoleEnd <= Last && BINS_MIN_BLOCK <= size <= end - block &&
        mark == Mark[block] && Mark[end] == 1 && Spare[end] == 0;
    assigns BINS_CELLS(Last), BINS_LISTS, Spare[block + size], Busy[block], Given[block],
        BINS_TOTALS, Home[..], Mark[..], BINS_HOLE, heap->used, heap->peak;
    ensures valid: at_rest(heap);
    ensures sized: is_given(block) && Given[block] == cut_of(end - block, size);
    ensures newest: became_newest{Pre, Post}(block + Busy[block]);
    ensures peak: peak_covers{Pre, Post}(heap, 0);
    ensures contents_kept: payloads_kept{Pre, Post}; */
BINS_STEP void settle(struct bins_heap *heap, heap_cell *cells, size_t block, size_t was,
                      size_t size, size_t end, uint32_t mark)
{
    if (end - block - size < BINS_MIN_BLOCK) {
        turn_mark(cells, end, false);
        seal_live(heap, cells, block, was, end - block, mark);
    } else {
        seal_live(heap, cells, block, was, size, mark);
        link_free(cells, block + size, end);
    }
}

#endif
