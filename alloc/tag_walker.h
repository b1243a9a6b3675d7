/* Read-only walks over a boundary-tag heap.
 *
 * The walker requires nothing of the arena's contents, so its freedom from run-time errors and its
 * termination hold for any contents. */
#ifndef HEAPPROOF_TAG_WALKER_H
#define HEAPPROOF_TAG_WALKER_H

#include "tag_blocks.h"

#ifdef __FRAMAC__
#include "tag_walks.h"
#endif

/* What a walk has seen of the free blocks, or the rule that stopped it. */
struct tag_census {
    enum tag_rule broken;
    uint32_t word;
    uint32_t count;
    uint32_t used;
    uint64_t offsets;
};

/* The blocks below this one have passed, so the word below it is a last tag. */
/*@ requires inside: cells == Cells && top == Top && arena_usable && TAG_FIRST_BLOCK <= block < top;
    assigns \nothing;
    ensures bounded: \result == TAG_SOUND ==>
        TAG_MIN_BLOCK <= tag(block) - (tag(block) >= TAG_FREE ? TAG_FREE : 0) <= top - block;
    ensures accepts: whole && is_block(block) ==> \result == TAG_SOUND &&
        tag(block) == (Free[block] != 0 ? TAG_FREE : 0) + size_of(block) &&
        size_of(block) < Top && (Free[block] == 0 || Live[block] == 0); */
static inline enum tag_rule inspect_block(const heap_cell *cells, uint32_t top, uint32_t block)
{
    //@ ghost recall_tiling(); recall_storage();
    uint32_t tag = read_tag(cells, block);
    uint32_t size = tag >= TAG_FREE ? tag - TAG_FREE : tag;
    if (size < TAG_MIN_BLOCK || size > top - block)
        return TAG_BAD_SIZE;
    uint32_t last = block + size - 1;
    /*@ assert follows_block: \let b = Owner[block - 1]; whole && is_block(block) &&
            block > TAG_FIRST_BLOCK ==> is_block(b) && b + size_of(b) == block; */
    if (read_tag(cells, last) != tag)
        return TAG_TAGS_DIFFER;
    if (tag >= TAG_FREE)
        return read_tag(cells, block - 1) >= TAG_FREE ? TAG_FREE_BLOCKS_TOUCH : TAG_SOUND;
    if (read_link(cells, block) != TAG_SEAL + block ||
        read_link(cells, last) != TAG_LAST_SEAL + block)
        return TAG_BAD_SEAL;
    return TAG_SOUND;
}

/*@ requires inside: cells == Cells && top == Top && arena_usable;
    assigns \nothing;
    ensures bounded: \result.count < top && \result.used <= top - TAG_FIRST_BLOCK;
    ensures accepts: whole ==> \result.broken == TAG_SOUND &&
        tallied(top, \result.count, \result.offsets, \result.used); */
static inline struct tag_census walk_blocks(const heap_cell *cells, uint32_t top)
{
    uint32_t block = TAG_FIRST_BLOCK;
    uint32_t count = 0;
    uint32_t used = 0;
    uint64_t offsets = 0;
    enum tag_rule broken = TAG_SOUND;
    //@ ghost tally_start();
    /*@ loop invariant inside: TAG_FIRST_BLOCK <= block <= top && broken == TAG_SOUND;
        loop invariant bounded: count < block && used <= block - TAG_FIRST_BLOCK &&
            offsets <= count * TAG_MAX_WORDS;
        loop invariant on_block: whole ==> block == top || is_block(block);
        loop invariant tallied: whole ==> tallied(block, count, offsets, used);
        loop assigns block, count, used, offsets, broken;
        loop variant top - block; */
    while (block < top) {
        broken = inspect_block(cells, top, block);
        if (broken != TAG_SOUND)
            break;
        uint32_t size = read_free_size(cells, block);
        if (size != 0) {
            count++;
            offsets += block;
        } else {
            size = read_tag(cells, block);
            used += size;
        }
        //@ ghost tally_block(block, size);
        block += size;
    }
    struct tag_census census = {broken, block, count, used, offsets};
    return census;
}

/*@ assigns \nothing;
    ensures rule: \result.broken == broken; */
static inline struct tag_report report_of(enum tag_rule broken, uint32_t word)
{
    struct tag_report report = {broken, word, 0, 0};
    return report;
}

/* One pass checks both directions: each member's successor must link back to it. */
/*@ requires inside: cells == Cells && top == Top && arena_usable && count < top;
    assigns \nothing;
    ensures accepts: consistent && count == Length && offsets == free_offsets(Top, Length) &&
        listed(anchor) ==> \result.broken == TAG_SOUND; */
static inline struct tag_report walk_list(const heap_cell *cells, uint32_t top, uint32_t count,
                                          uint64_t offsets, int32_t anchor)
{
    uint32_t block = 0;
    uint32_t seen = 0;
    uint64_t sum = 0;
    bool anchored = anchor == 0;
    //@ ghost recall_order(); tally_no_place();
    /*@ loop invariant inside: block <= top - TAG_MIN_BLOCK;
        loop invariant bounded: seen <= count && sum <= seen * TAG_MAX_WORDS;
        loop invariant on_list: consistent ==> listed(block) && Place[block] == seen;
        loop invariant tallied: consistent ==> sum == free_offsets(Top, seen);
        loop invariant anchored: consistent && listed(anchor) && Place[anchor] <= seen ==> anchored;
        loop assigns block, seen, sum, anchored;
        loop variant count - seen; */
    for (;;) {
        //@ ghost follow_link(block, seen);
        uint32_t next = read_link(cells, block);
        if (next > top - TAG_MIN_BLOCK || read_link(cells, next + 1) != block)
            return report_of(TAG_BAD_LINK, block);
        if (next == 0)
            break;
        if (read_tag(cells, next) < TAG_FREE)
            return report_of(TAG_BAD_LINK, block);
        if (seen == count)
            return report_of(TAG_LIST_DIFFERS, 0);
        seen++;
        sum += next;
        anchored = anchored || anchor == (int32_t)next;
        block = next;
    }
    if (seen != count || sum != offsets)
        return report_of(TAG_LIST_DIFFERS, 0);
    return report_of(anchored ? TAG_SOUND : TAG_BAD_ANCHOR, 0);
}

/*@ requires controls: controls(heap) && arena_usable;
    requires locked: may_read;
    assigns \nothing;
    ensures accepts: well_formed(heap) && listed(anchor) ==> reports_sound(\result); */
static inline struct tag_report walk_heap(const struct tag_heap *heap, int32_t anchor)
{
    const heap_cell *cells = heap->cells;
    uint32_t top = (uint32_t)heap->top;
    //@ ghost recall_storage();
    if (read_tag(cells, 0) != TAG_FIRST_BLOCK || read_tag(cells, 1) != TAG_FIRST_BLOCK)
        return report_of(TAG_BAD_LOWER_BOUNDARY, 0);
    if (read_tag(cells, top) != 1 || read_link(cells, top) != TAG_SEAL + top)
        return report_of(TAG_BAD_UPPER_BOUNDARY, top);
    struct tag_census census = walk_blocks(cells, top);
    if (census.broken != TAG_SOUND)
        return report_of(census.broken, census.word);
    //@ ghost tally_finish();
    struct tag_report report = walk_list(cells, top, census.count, census.offsets, anchor);
    if (report.broken != TAG_SOUND)
        return report;
    if ((int32_t)census.used != heap->used)
        return report_of(TAG_BAD_USED_COUNT, 0);
    report.used = (size_t)census.used * TAG_WORD_BYTES;
    report.free = (size_t)(top - TAG_FIRST_BLOCK - census.used) * TAG_WORD_BYTES;
    return report;
}

/*@ requires ready: cells == Cells && consistent && listed(start) &&
        \valid(spans + (0 .. capacity - 1));
    requires locked: may_read;
    assigns spans[0 .. capacity - 1];
    ensures count: \result == Length + 1;
    ensures in_order: lists(spans, capacity, start, direction); */
static inline size_t list_blocks(const heap_cell *cells, uint32_t start,
                                 enum tag_direction direction, struct tag_span *spans,
                                 size_t capacity)
{
    //@ ghost recall_order();
    uint32_t block = start;
    size_t count = 0;
    /*@ loop invariant member: listed(block) && count == steps(start, block, direction);
        loop invariant stored: lists(spans, \min(count, capacity), start, direction);
        loop assigns block, count, spans[0 .. capacity - 1];
        loop variant Length - count; */
    do {
        if (count < capacity) {
            spans[count].block = (int32_t)block;
            spans[count].size = (int32_t)listed_size(cells, block);
        }
        count++;
        block =
            direction == TAG_FORWARD ? next_listed(cells, block) : previous_listed(cells, block);
    } while (block != start);
    return count;
}

#endif
