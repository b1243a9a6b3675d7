/* The walker. It requires nothing of the arena's contents, so its freedom from run-time errors and
 * its termination hold for any contents. */
#ifndef HEAPPROOF_BINS_WALKER_H
#define HEAPPROOF_BINS_WALKER_H

#include "bins_checks.h"

#ifdef __FRAMAC__
#include "bins_walks.h"
#endif

/*@ requires in_range: place <= BINS_MAX_WORDS;
    assigns \nothing;
    ensures rule: \result.broken == broken; */
static inline struct bins_report report_at(enum bins_rule broken, size_t place)
{
    struct bins_report report = {broken, (uint32_t)place};
    return report;
}

/* `mark` says whether the block below is free. */
/*@ requires inside: steers(heap) && heap_exists && Base <= block <= Last;
    assigns \nothing;
    ensures bounded: \result == BINS_SOUND ==> extent(block) != 0;
    ensures accepts: looks_as_it_is(block) && mark == Mark[block] ==> \result == BINS_SOUND; */
static inline enum bins_rule judge_block(const struct bins_heap *heap, size_t block, uint32_t mark)
{
    uint32_t header = heap->cells[BINS_HEADER(block)];
    if (extent_at(heap, block) == 0)
        return BINS_BAD_HEADER;
    if (header >= BINS_LIVE)
        return header % 2 == mark ? BINS_SOUND : BINS_BAD_MARK;
    if (mark != 0)
        return BINS_FREE_BLOCKS_TOUCH;
    return heap->cells[BINS_FOOTER(block + header)] == header ? BINS_SOUND : BINS_BAD_FOOTER;
}

/* What the cell of a bin holds, or 0 for a bit that has no bin. */
/*@ requires inside: steers(heap) && heap_exists && bin < BINS_BIN_LIMIT;
    assigns \nothing;
    ensures newest: coherent ==> \result == Newest[bin] && is_headed(bin); */
static inline size_t held_by_bin(const struct bins_heap *heap, size_t bin)
{
    //@ ghost recall_writing(); look_at_bin(bin);
    return bin >= BINS_FIRST_BIN && bin < BINS_HEADER((size_t)heap->first) ? heap->cells[bin] : 0;
}

/*@ requires inside: steers(heap) && heap_exists && bin < BINS_BIN_LIMIT;
    assigns \nothing;
    ensures mapped: coherent ==> (\result != 0 <==> Newest[bin] != 0); */
static inline bool bit_is_raised(const struct bins_heap *heap, size_t bin)
{
    //@ ghost recall_writing();
    //@ assert key: unfolds(18, Last + 18);
    //@ assert fits: (uint32_t)(1 << bin % 32) == 1 << bin % 32;
    //@ assert stored: coherent ==> Heap[bin / 32] == Bitmap[bin / 32];
    return (heap->cells[bin / 32] & 1U << bin % 32) != 0;
}

/* Whether `block`, which cell `from` holds, is a free block of `bin` that leads back there. */
/*@ requires inside: steers(heap) && heap_exists;
    assigns \nothing;
    ensures bounded: \result != 0 ==> could_be_tile(block);
    ensures accepts: coherent && is_spare(block) && Bin[block] == bin && from == holder(block) ==>
        \result != 0 && Heap[2 * block] == Older[block] && is_linked(block); */
static inline bool belongs_in(const struct bins_heap *heap, size_t bin, size_t block, size_t from)
{
    //@ ghost set_apart(0); recall_writing(); recall_sorting(); look_at_tile(block);
    if (block < (size_t)heap->first || block > (size_t)heap->top - BINS_MIN_BLOCK)
        return false;
    size_t size = heap->cells[BINS_HEADER(block)];
    return heap->cells[BINS_HOLDER(block)] == from && size < BINS_MAX_WORDS && bin_for(size) == bin;
}

/* `offsets` is the sum of the free blocks' numbers. Each listed block is taken from it. */
/*@ requires inside: steers(heap) && heap_exists;
    assigns \nothing;
    ensures accepts: coherent && offsets == waiting(0) ==> \result.broken == BINS_SOUND; */
static inline struct bins_report walk_bins(const struct bins_heap *heap, uint64_t offsets)
{
    uint64_t left = offsets;
    /*@ loop invariant inside: bin <= BINS_BIN_LIMIT;
        loop invariant left: coherent && offsets == waiting(0) ==>
            left == waiting(bin * BINS_MAX_WORDS);
        loop assigns bin, left;
        loop variant BINS_BIN_LIMIT - bin; */
    for (size_t bin = 0; bin < BINS_BIN_LIMIT; bin++) {
        size_t from = bin;
        size_t block = held_by_bin(heap, bin);
        if (bit_is_raised(heap, bin) != (block != 0))
            return report_at(BINS_BAD_BITMAP, bin);
        //@ ghost walk_list_on(bin, 0);
        /*@ loop invariant listed: coherent && block != 0 ==>
                is_spare(block) && Bin[block] == bin && from == holder(block);
            loop invariant left: coherent && offsets == waiting(0) ==>
                left == waiting(turn_in(bin, block));
            loop assigns from, block, left;
            loop variant left; */
        while (block != 0) {
            if (!belongs_in(heap, bin, block, from))
                return report_at(BINS_BAD_LINK, bin);
            //@ ghost walk_list_on(bin, block);
            if (block > left)
                return report_at(BINS_LISTS_DIFFER, 0);
            left -= block;
            from = BINS_LINK(block);
            block = heap->cells[from];
        }
    }
    //@ ghost none_waits_at_end();
    return report_at(left == 0 ? BINS_SOUND : BINS_LISTS_DIFFER, 0);
}

/*@ requires inside: steers(heap) && heap_exists;
    requires locked: guarded(heap);
    assigns \nothing;
    ensures accepts: at_rest(heap) ==> \result.broken == BINS_SOUND; */
static inline struct bins_report walk_all(const struct bins_heap *heap)
{
    size_t top = (size_t)heap->top, block = (size_t)heap->first;
    size_t used = 0, fenced = 0;
    uint64_t offsets = 0;
    uint32_t mark = 0;
    //@ ghost walk_ends();
    /*@ loop invariant inside: Base <= block <= top;
        loop invariant bounded: used + fenced <= block && offsets <= block * BINS_MAX_WORDS;
        loop invariant on_tile: is_whole ==> is_edge_of_tile(block) && mark == Mark[block];
        loop invariant walked: is_whole && summed ==>
            walked_to(block, used, used + fenced, offsets);
        loop assigns block, used, fenced, offsets, mark;
        loop variant top - block; */
    for (;;) {
        //@ ghost look_at_cells(block);
        enum bins_rule broken = judge_block(heap, block, mark);
        if (broken != BINS_SOUND)
            return report_at(broken, block);
        if (block == top)
            break;
        uint32_t header = heap->cells[BINS_HEADER(block)];
        size_t size = extent_at(heap, block);
        mark = header < BINS_LIVE;
        if (header < BINS_LIVE)
            offsets += block;
        else if (header < BINS_FENCE)
            used += size;
        else
            fenced += size;
        //@ ghost walk_past(block, size);
        block += size;
    }
    struct bins_report report = walk_bins(heap, offsets);
    if (report.broken == BINS_SOUND &&
        ((int32_t)used != heap->used || (int32_t)fenced + 1 != heap->fenced))
        return report_at(BINS_BAD_COUNT, 0);
    return report;
}

#endif
