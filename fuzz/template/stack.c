/* Tells heapproof how to call a stack, whose newest block is released first.
 * Put its own calls in place of those below, then:
 *
 *     heapproof fuzz my_heap.c adapter.c --keep-going
 *
 * heapproof.h describes every field. Delete what your allocator does not have. */
#include <heapproof.h>

/* Include your allocator's header in place of these. */
void *my_stack_init(void *arena, size_t bytes);
void *my_stack_alloc(void *heap, size_t bytes);
void my_stack_free(void *heap, void *block, size_t bytes);

/* Returns the heap, or NULL to decline an arena. */
static void *init(void *arena, size_t bytes)
{
    return my_stack_init(arena, bytes);
}

static void *allocate(void *heap, size_t bytes)
{
    return my_stack_alloc(heap, bytes);
}

/* hp_requested gives the size, if the allocator wants to be told. */
static void release(void *heap, void *block)
{
    my_stack_free(heap, block, hp_requested(block));
}

const struct hp_adapter hp_adapter = {
    .name = "mine", /* reports and baselines tell allocators apart by this */
    .alignment = 8, /* what every block must be aligned to */
    .init = init,
    .allocate = allocate,
    .release = release,
    .traits = HP_NEWEST_FIRST,
    .promises = HP_COALESCES,
};
