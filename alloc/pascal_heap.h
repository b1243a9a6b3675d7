/* The Pascal heap: boundary tags, first fit, and a free list that is reused round-robin.
 * After "A Short Description of the Pascal Heap Manager". tag_heap.h has the memory layout.
 *
 * - Every block has exactly the words that its request needs, and is aligned to 8 bytes.
 * - A free block fits when it is exactly right or at least 3 words larger. The first listed block
 *   that fits is taken, from its low end.
 * - Whatever becomes free merges with its free neighbours and goes to the end of the list.
 * - A call that does not give TAG_OK changes nothing, except that TAG_NO_SPACE is counted.
 *
 * Every call but pascal_init needs a heap for which pascal_init gave TAG_OK. There is no locking. */
#ifndef HEAPPROOF_PASCAL_HEAP_H
#define HEAPPROOF_PASCAL_HEAP_H

#include "tag_heap.h"

/* Is asked for the `bytes` bytes that start at `end`, the heap's present end. Returns true if they
 * now belong to the heap. It may not change the heap. */
typedef bool pascal_growth_hook(void *context, void *end, size_t bytes);

struct pascal_heap {
    struct tag_heap tags;
    pascal_growth_hook *on_full;
    void *growth_context;
};

/* Makes a heap of one free block, with no hooks. The arena may be misaligned and dirty.
 * TAG_ARENA_TOO_SMALL: it is NULL or has under 6 whole words. TAG_ARENA_TOO_LARGE: over 2 GiB. */
enum tag_status pascal_init(struct pascal_heap *heap, void *arena, size_t bytes);

/* Sets the hook that is asked when nothing fits, or with NULL removes it. */
void pascal_on_full(struct pascal_heap *heap, pascal_growth_hook *hook, void *context);

/* Sets the handler that hears of every misuse, or with NULL removes it. */
void pascal_on_misuse(struct pascal_heap *heap, tag_misuse_handler *handler, void *context);

/* NEW: takes the first listed block that fits. What is left of it goes to the end of the list.
 * A request for 0 bytes is served as one for 8.
 *
 * If nothing fits, the hook is asked once, for 8 bytes times the words of the block, however much
 * is free at the heap's end. If it agrees, the heap grows as by pascal_grow and its last block is
 * taken. It is not asked if the heap would pass 2 GiB. Otherwise: TAG_NO_SPACE. */
struct tag_result pascal_new(struct pascal_heap *heap, size_t bytes);

/* DISPOSE: releases a block, given any size that needs the same words as the size asked for.
 * Misuse: TAG_WILD_POINTER (NULL too), TAG_NOT_IN_USE, TAG_WRONG_SIZE. */
enum tag_status pascal_dispose(struct pascal_heap *heap, void *pointer, size_t bytes);

/* Just past the upper boundary: where growth starts. Up to 7 bytes of the arena lie beyond it. */
void *pascal_end(const struct pascal_heap *heap);

/* Adds the whole words of the `bytes` bytes at pascal_end. The upper boundary moves up by as many;
 * the new space merges with a free last block and goes to the end of the list.
 * TAG_ARENA_TOO_SMALL: under 3 words. TAG_ARENA_TOO_LARGE: the heap would pass 2 GiB. */
enum tag_status pascal_grow(struct pascal_heap *heap, size_t bytes);

/* CASIZE: checks every cell that means something, and returns the totals or the first broken rule.
 * It ends and stays inside the heap whatever the arena holds. */
struct tag_report pascal_check(const struct pascal_heap *heap);

/* Lists the ring of free blocks. The first entry is always the lower boundary, {0, 0}; the free
 * blocks follow from the first, or from the last for TAG_BACKWARD. Stores at most `capacity`
 * entries and returns how many there are. The heap must be sound. */
size_t pascal_list(const struct pascal_heap *heap, enum tag_direction direction,
                   struct tag_span *spans, size_t capacity);

#endif
