/* Read-only walks over a boundary-tag heap. */
#ifndef HEAPPROOF_TAG_WALKER_H
#define HEAPPROOF_TAG_WALKER_H

#include "tag_words.h"

/* What a walk has seen of the free blocks, or the rule that stopped it. */
struct tag_census {
    enum tag_rule broken;
    uint32_t word;
    uint32_t count;
    uint32_t used;
    uint64_t offsets;
};

static inline enum tag_rule inspect_block(const heap_cell *cells, uint32_t top, uint32_t block)
{
    uint32_t tag = read_tag(cells, block);
    uint32_t size = tag >= TAG_FREE ? tag - TAG_FREE : tag;
    if (size < TAG_MIN_BLOCK || size > top - block)
        return TAG_BAD_SIZE;
    uint32_t last = block + size - 1;
    if (read_tag(cells, last) != tag)
        return TAG_TAGS_DIFFER;
    if (tag >= TAG_FREE)
        return read_tag(cells, block - 1) >= TAG_FREE ? TAG_FREE_BLOCKS_TOUCH : TAG_SOUND;
    if (read_link(cells, block) != TAG_SEAL + block || read_link(cells, last) != TAG_SEAL + block)
        return TAG_BAD_SEAL;
    return TAG_SOUND;
}

static inline struct tag_census walk_blocks(const heap_cell *cells, uint32_t top)
{
    uint32_t block = TAG_FIRST_BLOCK;
    uint32_t count = 0;
    uint32_t used = 0;
    uint64_t offsets = 0;
    enum tag_rule broken = TAG_SOUND;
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
        block += size;
    }
    struct tag_census census = {broken, block, count, used, offsets};
    return census;
}

static inline struct tag_report report_of(enum tag_rule broken, uint32_t word)
{
    struct tag_report report = {broken, word, 0, 0};
    return report;
}

static inline struct tag_report walk_list(const heap_cell *cells, uint32_t top, uint32_t count,
                                          uint64_t offsets, int32_t anchor)
{
    uint32_t block = 0;
    uint32_t seen = 0;
    uint64_t sum = 0;
    bool anchored = anchor == 0;
    for (;;) {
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

static inline struct tag_report walk_heap(const struct tag_heap *heap, int32_t anchor)
{
    const heap_cell *cells = heap->cells;
    uint32_t top = (uint32_t)heap->top;
    if (read_tag(cells, 0) != TAG_FIRST_BLOCK || read_tag(cells, 1) != TAG_FIRST_BLOCK)
        return report_of(TAG_BAD_LOWER_BOUNDARY, 0);
    if (read_tag(cells, top) != 1 || read_link(cells, top) != TAG_SEAL + top)
        return report_of(TAG_BAD_UPPER_BOUNDARY, top);
    struct tag_census census = walk_blocks(cells, top);
    if (census.broken != TAG_SOUND)
        return report_of(census.broken, census.word);
    struct tag_report report = walk_list(cells, top, census.count, census.offsets, anchor);
    if (report.broken != TAG_SOUND)
        return report;
    if ((int32_t)census.used != heap->used)
        return report_of(TAG_BAD_USED_COUNT, 0);
    report.used = (size_t)census.used * TAG_WORD_BYTES;
    report.free = (size_t)(top - TAG_FIRST_BLOCK - census.used) * TAG_WORD_BYTES;
    return report;
}

static inline size_t list_blocks(const heap_cell *cells, uint32_t start,
                                 enum tag_direction direction, struct tag_span *spans,
                                 size_t capacity)
{
    uint32_t block = start;
    size_t count = 0;
    do {
        if (count < capacity) {
            spans[count].block = (int32_t)block;
            spans[count].size = (int32_t)read_free_size(cells, block);
        }
        count++;
        block = read_link(cells, direction == TAG_FORWARD ? block : block + 1);
    } while (block != start);
    return count;
}

#endif
