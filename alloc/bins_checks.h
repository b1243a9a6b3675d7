/* Telling a live block from any other pointer. Only pointer_verdict needs a sound heap. */
#ifndef HEAPPROOF_BINS_CHECKS_H
#define HEAPPROOF_BINS_CHECKS_H

#include "bins_blocks.h"

#ifdef __FRAMAC__
#include "bins_looks.h"
#endif

/* The size that a block's header gives, or 0 if no such header can stand there. */
/*@ requires inside: steers(heap) && heap_exists && Base <= block <= Last;
    assigns \nothing;
    ensures value: \result == extent(block); */
static inline size_t extent_at(const struct bins_heap *heap, size_t block)
{
    uint32_t header = heap->cells[BINS_HEADER(block)];
    size_t room = (size_t)heap->top - block;
    if (room == 0)
        return header == BINS_FENCE + 2 || header == BINS_FENCE + 3 ? 1 : 0;
    size_t size = header;
    if (header >= BINS_LIVE)
        size = (header - (header < BINS_FENCE ? BINS_LIVE : BINS_FENCE)) / 2;
    return size >= BINS_MIN_BLOCK && size <= room ? size : 0;
}

/*@ requires inside: steers(heap) && heap_exists && Base <= block <= Last;
    assigns \nothing;
    ensures value: \result != 0 <==> looks_above_busy(block); */
static inline bool fits_above_live(const struct bins_heap *heap, size_t block)
{
    uint32_t header = heap->cells[BINS_HEADER(block)];
    if (extent_at(heap, block) == 0)
        return false;
    if (header < BINS_LIVE)
        return heap->cells[BINS_FOOTER(block + header)] == header;
    return header % 2 == 0;
}

/*@ requires inside: steers(heap) && heap_exists && Base <= block <= Last;
    assigns \nothing;
    ensures value: \result != 0 <==> looks_above_spare(block); */
static inline bool has_free_below(const struct bins_heap *heap, size_t block)
{
    size_t size = heap->cells[BINS_FOOTER(block)];
    return size >= BINS_MIN_BLOCK && size <= block - (size_t)heap->first &&
           heap->cells[BINS_HEADER(block - size)] == size;
}

/*@ requires inside: steers(heap) && heap_exists && could_be_tile(block);
    assigns \nothing;
    ensures value: \result != 0 <==> looks_given(block); */
static inline bool looks_live(const struct bins_heap *heap, size_t block)
{
    uint32_t header = heap->cells[BINS_HEADER(block)];
    size_t size = extent_at(heap, block);
    return header >= BINS_LIVE && header < BINS_FENCE && size != 0 &&
           fits_above_live(heap, block + size) && (header % 2 == 0 || has_free_below(heap, block));
}

/*@ requires valid: steers(heap) && at_rest(heap) && unforged(pointer);
    requires locked: guarded(heap);
    assigns \nothing;
    ensures verdict: \result == verdict_on(pointer);
    ensures live: \result == BINS_OK && pointer != \null ==> points_to_given(pointer); */
static inline enum bins_status pointer_verdict(const struct bins_heap *heap, const void *pointer)
{
    if (pointer == NULL)
        return BINS_OK;
    uintptr_t at = address_of(pointer), start = heap_start(heap);
    if (at < start || (at - start) % BINS_WORD_BYTES != 0)
        return BINS_WILD_POINTER;
    size_t block = (at - start) / BINS_WORD_BYTES;
    if (block < (size_t)heap->first || block > (size_t)heap->top - BINS_MIN_BLOCK)
        return BINS_WILD_POINTER;
    //@ ghost given_looks_so(block);
    return looks_live(heap, block) ? BINS_OK : BINS_NOT_IN_USE;
}

#endif
