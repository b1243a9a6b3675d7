/* The steps from which both boundary-tag heaps are built. */
#ifndef HEAPPROOF_TAG_BLOCKS_H
#define HEAPPROOF_TAG_BLOCKS_H

#include "tag_words.h"

static inline void unlink_block(heap_cell *cells, uint32_t block)
{
    uint32_t next = read_link(cells, block);
    uint32_t previous = read_link(cells, block + 1);
    write_link(cells, previous, next);
    write_link(cells, next + 1, previous);
}

static inline void link_block(heap_cell *cells, uint32_t block, uint32_t size, uint32_t next)
{
    uint32_t previous = read_link(cells, next + 1);
    write_tag(cells, block, TAG_FREE + size);
    write_tag(cells, block + size - 1, TAG_FREE + size);
    write_link(cells, block, next);
    write_link(cells, block + 1, previous);
    write_link(cells, previous, block);
    write_link(cells, next + 1, block);
}

static inline void seal_block(struct tag_heap *heap, uint32_t block, uint32_t was, uint32_t size)
{
    heap_cell *cells = heap->cells;
    write_tag(cells, block, size);
    write_link(cells, block, TAG_SEAL + block);
    write_tag(cells, block + size - 1, size);
    write_link(cells, block + size - 1, TAG_SEAL + block);
    heap->used += (int32_t)size - (int32_t)was;
    if (heap->used > heap->peak)
        heap->peak = heap->used;
}

static inline void unseal_block(struct tag_heap *heap, uint32_t block, uint32_t size)
{
    write_link(heap->cells, block, 0);
    heap->used -= (int32_t)size;
}

static inline void place_top(struct tag_heap *heap, uint32_t top)
{
    write_tag(heap->cells, top, 1);
    write_link(heap->cells, top, TAG_SEAL + top);
    heap->top = (int32_t)top;
}

static inline enum tag_status format_arena(struct tag_heap *heap, void *arena, size_t bytes)
{
    size_t skip = (TAG_WORD_BYTES - address_of(arena) % TAG_WORD_BYTES) % TAG_WORD_BYTES;
    size_t words = arena == NULL || bytes < skip ? 0 : (bytes - skip) / TAG_WORD_BYTES;
    if (words < TAG_MIN_WORDS)
        return TAG_ARENA_TOO_SMALL;
    if (words > TAG_MAX_WORDS)
        return TAG_ARENA_TOO_LARGE;
    heap_cell *cells = cells_from(arena, skip);
    heap->cells = cells;
    heap->used = heap->peak = heap->refusals = 0;
    heap->on_misuse = NULL;
    heap->misuse_context = NULL;
    write_tag(cells, 0, TAG_FIRST_BLOCK);
    write_tag(cells, 1, TAG_FIRST_BLOCK);
    write_link(cells, 0, 0);
    write_link(cells, 1, 0);
    place_top(heap, (uint32_t)words - 1);
    link_block(cells, TAG_FIRST_BLOCK, (uint32_t)words - 1 - TAG_FIRST_BLOCK, 0);
    return TAG_OK;
}

static inline uint32_t block_padding(heap_cell *cells, uint32_t block, size_t step)
{
    if (step == 1)
        return 0;
    size_t past = (address_of(pointer_to(cells, 0)) / TAG_WORD_BYTES + block + 1) % step;
    if (past == 0)
        return 0;
    size_t words = step - past < TAG_MIN_BLOCK ? 2 * step - past : step - past;
    return words < TAG_MAX_WORDS ? (uint32_t)words : TAG_MAX_WORDS;
}

static inline bool room_holds(uint32_t room, uint32_t size, bool exact)
{
    return room >= size && (!exact || room == size || room - size >= TAG_MIN_BLOCK);
}

static inline uint32_t find_block(heap_cell *cells, uint32_t start, uint32_t size, size_t step,
                                  bool exact)
{
    uint32_t block = start;
    do {
        if (room_holds(read_free_size(cells, block), block_padding(cells, block, step) + size,
                       exact))
            return block;
        block = read_link(cells, block);
    } while (block != start);
    return 0;
}

static inline void carve_block(struct tag_heap *heap, uint32_t from, uint32_t padding,
                               uint32_t size, uint32_t next)
{
    heap_cell *cells = heap->cells;
    uint32_t rest = read_free_size(cells, from) - padding - size;
    unlink_block(cells, from);
    if (padding != 0)
        link_block(cells, from, padding, next);
    seal_block(heap, from + padding, 0, size);
    if (rest != 0)
        link_block(cells, from + padding + size, rest, next);
}

static inline enum tag_status check_block(const struct tag_heap *heap, uint32_t block)
{
    if (block == 0)
        return TAG_WILD_POINTER;
    const heap_cell *cells = heap->cells;
    uint32_t size = read_tag(cells, block);
    if (read_link(cells, block) != TAG_SEAL + block || size < TAG_MIN_BLOCK ||
        size > (uint32_t)heap->top - block)
        return TAG_NOT_IN_USE;
    uint32_t last = block + size - 1;
    if (read_tag(cells, last) != size || read_link(cells, last) != TAG_SEAL + block)
        return TAG_NOT_IN_USE;
    return TAG_OK;
}

static inline enum tag_status report_misuse(const struct tag_heap *heap, enum tag_status status,
                                            const void *pointer)
{
    if (status >= TAG_WILD_POINTER && heap->on_misuse != NULL)
        heap->on_misuse(heap->misuse_context, status, pointer);
    return status;
}

static inline struct tag_result refuse(struct tag_heap *heap)
{
    heap->refusals += heap->refusals < INT32_MAX;
    return result_without(TAG_NO_SPACE);
}

#endif
