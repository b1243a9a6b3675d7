/* Turning bytes into words, sizes into bins, and pointers into blocks. */
#ifndef HEAPPROOF_BINS_SIZES_H
#define HEAPPROOF_BINS_SIZES_H

#include "bins_heap.h"
#include "bins_scan.h"
#include "pointers.h"

#ifdef __FRAMAC__
#include "bins_moves.h"
#include "products.h"
#endif

/* BINS_HOT: a step that is worth a copy in each caller. BINS_FLAT: a call that is worth a copy of
 * each of its steps, except those that are BINS_APART, which would make it save registers. */
#if defined(__GNUC__) && defined(__OPTIMIZE__) && !defined(__OPTIMIZE_SIZE__)
#define BINS_HOT static inline __attribute__((always_inline))
#define BINS_FLAT __attribute__((flatten))
#define BINS_APART static __attribute__((noinline))
#else
#define BINS_HOT static inline
#define BINS_FLAT
#define BINS_APART static
#endif

/* A step whose copies are smaller than its calls, since constant arguments rule most of it out. */
#if defined(__GNUC__) && defined(__OPTIMIZE__)
#define BINS_STEP static inline __attribute__((always_inline))
#else
#define BINS_STEP static inline
#endif

/* The cells of the table in bins_heap.h. A footer is named by the word at which its block ends. */
#define BINS_HEADER(block) (2 * (block)-1)
#define BINS_LINK(block) (2 * (block))
#define BINS_HOLDER(block) (2 * (block) + 1)
#define BINS_FOOTER(end) (2 * (end)-2)

/* The first test only singles out the common case, so that the compiler gives it a short path. */
/*@ assigns \nothing;
    ensures value: \result == need_of(bytes);
    ensures in_range: BINS_MIN_BLOCK <= \result <= BINS_MAX_WORDS;
    ensures enough: \result < BINS_MAX_WORDS ==> \result * BINS_WORD_BYTES - 4 >= bytes; */
static inline size_t words_needed(size_t bytes)
{
    if (bytes > 4 && bytes <= (BINS_EXACT_SIZES - 1) * BINS_WORD_BYTES - 4)
        return (bytes + 11) / BINS_WORD_BYTES;
    if (bytes >= (size_t)(BINS_MAX_WORDS - 2) * BINS_WORD_BYTES)
        return BINS_MAX_WORDS;
    return bytes <= 4 ? BINS_MIN_BLOCK : (bytes + 11) / BINS_WORD_BYTES;
}

/* The division compiles to a shift, and unlike a shift it is arithmetic to the prover. */
/*@ requires in_range: size < BINS_MAX_WORDS;
    assigns \nothing;
    ensures value: \result == bin_of(size);
    ensures in_range: 6 <= \result < 240; */
BINS_HOT size_t bin_for(size_t size)
{
    if (size < BINS_EXACT_SIZES)
        return size + 6;
    uint32_t high = highest_bit((uint32_t)size);
    //@ ghost tabulate_shift(high); tabulate_shift(high + 1);
    uint32_t shift = high - 3;
    //@ ghost tabulate_shift(shift);
    return 32 + 8 * shift + (uint32_t)size / (1U << shift);
}

/* A product that would wrap becomes SIZE_MAX, which no heap can serve. */
/*@ assigns \nothing;
    ensures value: \result == product_of(count, size); */
static inline size_t product_bytes(size_t count, size_t size)
{
    if (size == 0)
        return 0;
    //@ ghost product_bound(count, size);
    return count > SIZE_MAX / size ? SIZE_MAX : count * size;
}

/*@ requires inside: steers(heap) && heap_exists;
    assigns \nothing;
    ensures value: \result == tile_address(0); */
static inline uintptr_t heap_start(const struct bins_heap *heap)
{
    return address_of(pointer_to(heap->cells, 0));
}

/*@ requires block: steers(heap) && heap_exists && points_to_given(pointer);
    assigns \nothing;
    ensures value: \result == tile_at(pointer); */
static inline size_t block_of(const struct bins_heap *heap, const void *pointer)
{
    return (address_of(pointer) - heap_start(heap)) / BINS_WORD_BYTES;
}

/*@ requires inside: cells == Heap && heap_exists && on_word(cells_address(Heap)) &&
        could_be_tile(block);
    assigns \nothing;
    ensures points_at: \result != \null && address(\result) == tile_address(block);
    ensures names_block: tile_at(\result) == block; */
static inline void *payload_of(heap_cell *cells, size_t block)
{
    return pointer_to(cells, 2 * block);
}

#endif
