/* Tells heapproof how to call a ring buffer, whose oldest block is released first.
 * Put its own calls in place of those below, then:
 *
 *     heapproof fuzz my_heap.c adapter.c --keep-going
 *
 * heapproof.h describes every field. Delete what your allocator does not have. */
#include <heapproof.h>

/* Include your allocator's header in place of these. */
void *my_ring_init(void *arena, size_t bytes);
void *my_ring_alloc(void *heap, size_t bytes);
void my_ring_free(void *heap, void *block);

/* Returns the heap, or NULL to decline an arena. */
static void *init(void *arena, size_t bytes)
{
    return my_ring_init(arena, bytes);
}

static void *allocate(void *heap, size_t bytes)
{
    return my_ring_alloc(heap, bytes);
}

static void release(void *heap, void *block)
{
    my_ring_free(heap, block);
}

const struct hp_adapter hp_adapter = {
    .name = "mine", /* reports and baselines tell allocators apart by this */
    .alignment = 8, /* what every block must be aligned to */
    .init = init,
    .allocate = allocate,
    .release = release,
    .traits = HP_OLDEST_FIRST,
};
