/* The Pascal heap. pascal_heap.h gives the rules and the contracts. */
#include "pascal_heap.h"

#include "tag_blocks.h"
#include "tag_walker.h"

static uint32_t close_gap(heap_cell *cells, uint32_t start, uint32_t end)
{
    uint32_t below = read_free_size(cells, start - 1);
    uint32_t above = read_free_size(cells, end);
    if (above != 0)
        unlink_block(cells, end);
    if (below != 0)
        unlink_block(cells, start - below);
    link_block(cells, start - below, below + (end - start) + above, 0);
    return start - below;
}

static uint32_t extend(struct tag_heap *tags, uint32_t words)
{
    uint32_t top = (uint32_t)tags->top;
    place_top(tags, top + words);
    return close_gap(tags->cells, top, top + words);
}

static struct tag_result allocate(struct pascal_heap *heap, uint32_t size, size_t step)
{
    heap_cell *cells = heap->tags.cells;
    uint32_t from = find_block(cells, 0, size, step, true);
    if (from == 0) {
        size_t words = step == 1 ? size : size + step + 2 + TAG_MIN_BLOCK;
        if (heap->on_full == NULL || words >= TAG_MAX_WORDS - (uint32_t)heap->tags.top ||
            !heap->on_full(heap->growth_context, pascal_end(heap), words * TAG_WORD_BYTES))
            return refuse(&heap->tags);
        from = extend(&heap->tags, (uint32_t)words);
    }
    uint32_t padding = block_padding(cells, from, step);
    carve_block(&heap->tags, from, padding, size, 0);
    return result_with(cells, from + padding);
}

static void release(struct tag_heap *tags, uint32_t block)
{
    uint32_t size = read_tag(tags->cells, block);
    unseal_block(tags, block, size);
    close_gap(tags->cells, block, block + size);
}

enum tag_status pascal_init(struct pascal_heap *heap, void *arena, size_t bytes)
{
    enum tag_status status = format_arena(&heap->tags, arena, bytes);
    if (status == TAG_OK)
        pascal_on_full(heap, NULL, NULL);
    return status;
}

void pascal_on_full(struct pascal_heap *heap, pascal_growth_hook *hook, void *context)
{
    heap->on_full = hook;
    heap->growth_context = context;
}

void pascal_on_misuse(struct pascal_heap *heap, tag_misuse_handler *handler, void *context)
{
    heap->tags.on_misuse = handler;
    heap->tags.misuse_context = context;
}

struct tag_result pascal_new(struct pascal_heap *heap, size_t bytes)
{
    return allocate(heap, block_words(bytes), 1);
}

enum tag_status pascal_dispose(struct pascal_heap *heap, void *pointer, size_t bytes)
{
    uint32_t block = block_from(&heap->tags, pointer);
    enum tag_status status = check_block(&heap->tags, block);
    if (status != TAG_OK)
        return report_misuse(&heap->tags, status, pointer);
    if (read_tag(heap->tags.cells, block) != block_words(bytes))
        return report_misuse(&heap->tags, TAG_WRONG_SIZE, pointer);
    release(&heap->tags, block);
    return TAG_OK;
}

void *pascal_end(const struct pascal_heap *heap)
{
    return pointer_to(heap->tags.cells, 2 * (size_t)heap->tags.top + 2);
}

enum tag_status pascal_grow(struct pascal_heap *heap, size_t bytes)
{
    size_t words = bytes / TAG_WORD_BYTES;
    if (words < TAG_MIN_BLOCK)
        return TAG_ARENA_TOO_SMALL;
    if (words >= TAG_MAX_WORDS - (uint32_t)heap->tags.top)
        return TAG_ARENA_TOO_LARGE;
    extend(&heap->tags, (uint32_t)words);
    return TAG_OK;
}

struct tag_report pascal_check(const struct pascal_heap *heap)
{
    return walk_heap(&heap->tags, 0);
}

size_t pascal_list(const struct pascal_heap *heap, enum tag_direction direction,
                   struct tag_span *spans, size_t capacity)
{
    return list_blocks(heap->tags.cells, 0, direction, spans, capacity);
}
