/* The bitmap of the bins that hold a block. */
#ifndef HEAPPROOF_BINS_BITMAP_H
#define HEAPPROOF_BINS_BITMAP_H

#include "bins_sizes.h"

/*@ predicate only_bit_is{Before, After}(integer bin, integer raised) = \forall integer c;
        0 <= c < BINS_BIN_LIMIT ==> (\at(bit_is_on(Bitmap[c / 32], c % 32), After) <==>
            (c == bin ? raised != 0 : \at(bit_is_on(Bitmap[c / 32], c % 32), Before)));
    predicate bitmap_exists(heap_cell *cells) =
        cells == Heap && \valid(cells + (0 .. BINS_FIRST_BIN - 1)) && bitmap_written; */

/*@ requires ready: bitmap_exists(cells) && bin < BINS_BIN_LIMIT;
    assigns cells[bin / 32], Bitmap[..];
    ensures written: bitmap_written && 0 <= bin / 32 < BINS_FIRST_BIN;
    ensures raised: only_bit_is{Pre, Post}(bin, 1); */
static inline void raise_bit(heap_cell *cells, size_t bin)
{
    //@ assert fits: (uint32_t)(1 << bin % 32) == 1 << bin % 32;
    cells[bin / 32] |= 1U << bin % 32;
    //@ ghost Bitmap[bin / 32] = cells[bin / 32];
}

/*@ requires ready: bitmap_exists(cells) && bin < BINS_BIN_LIMIT;
    assigns cells[bin / 32], Bitmap[..];
    ensures written: bitmap_written && 0 <= bin / 32 < BINS_FIRST_BIN;
    ensures cleared: only_bit_is{Pre, Post}(bin, 0); */
static inline void lower_bit(heap_cell *cells, size_t bin)
{
    //@ assert fits: (uint32_t)(1 << bin % 32) == 1 << bin % 32;
    cells[bin / 32] &= ~(1U << bin % 32);
    //@ ghost Bitmap[bin / 32] = cells[bin / 32];
}

/* A cell of the bitmap, without its lowest `skip` bits. */
/*@ requires ready: bitmap_exists(cells) && mapped && cell < BINS_FIRST_BIN && skip < 32;
    assigns \nothing;
    ensures bits: \forall integer c; 32 * cell + skip <= c < 32 * (cell + 1) ==>
        (bit_is_on(\result, c - 32 * cell - skip) <==> Newest[c] != 0);
    ensures no_more: \forall integer bit; 32 - skip <= bit < 32 ==> !bit_is_on(\result, bit); */
static inline uint32_t bits_from(const heap_cell *cells, size_t cell, size_t skip)
{
    //@ assert key: unfolds(18, Last + 18);
    //@ assert stored: cells[cell] == Bitmap[cell];
    return cells[cell] >> skip;
}

/* The first bin from `bin` that holds a block, or 0. The loop turns at most seven times. */
/*@ requires ready: bitmap_exists(cells) && mapped && 0 < bin < BINS_BIN_LIMIT;
    assigns \nothing;
    ensures none: \result == 0 ==> bins_empty(bin, BINS_BIN_LIMIT);
    ensures first: \result != 0 ==> bin <= \result < BINS_BIN_LIMIT && Newest[\result] != 0 &&
        bins_empty(bin, \result); */
BINS_HOT size_t bin_from(const heap_cell *cells, size_t bin)
{
    size_t cell = bin / 32;
    size_t start = bin;
    uint32_t bits = bits_from(cells, cell, bin % 32);
    /*@ loop invariant inside: bin <= start < BINS_BIN_LIMIT && cell == start / 32;
        loop invariant passed: bins_empty(bin, start);
        loop invariant bits: \forall integer c; start <= c < 32 * (cell + 1) ==>
            (bit_is_on(bits, c - start) <==> Newest[c] != 0);
        loop invariant no_more: \forall integer bit;
            32 * (cell + 1) - start <= bit < 32 ==> !bit_is_on(bits, bit);
        loop assigns cell, start, bits;
        loop variant BINS_FIRST_BIN - cell; */
    while (bits == 0) {
        if (++cell == BINS_FIRST_BIN)
            return 0;
        start = 32 * cell;
        bits = bits_from(cells, cell, 0);
    }
    return (uint32_t)start + lowest_bit(bits);
}

#endif
