/* Tells heapproof how to call an allocator of offsets, pages or device memory.
 * Put its own calls in place of those below, then:
 *
 *     heapproof fuzz my_heap.c adapter.c --keep-going
 *
 * heapproof.h describes every field. Delete what your allocator does not have. */
#include <heapproof.h>

/* Include your allocator's header in place of these. */
void *my_range_create(size_t bytes);
int my_range_alloc(void *range, size_t bytes, size_t *offset);
void my_range_free(void *range, size_t offset);
void my_range_destroy(void *range);

/* The arena is only a range of addresses, up to a terabyte. Nobody may touch it. */
static char *base;

static void *init(void *arena, size_t bytes)
{
    base = arena;
    return my_range_create(bytes);
}

static void *allocate(void *range, size_t bytes)
{
    size_t offset = 0;
    return my_range_alloc(range, bytes, &offset) ? base + offset : NULL;
}

static void release(void *range, void *block)
{
    my_range_free(range, (size_t)((char *)block - base));
}

const struct hp_adapter hp_adapter = {
    .name = "mine", /* reports and baselines tell allocators apart by this */
    .alignment = 8, /* what every block must be aligned to */
    .init = init,
    .allocate = allocate,
    .release = release,
    .destroy = my_range_destroy,
    .traits = HP_UNTOUCHED_RANGE,
    .arena_alignment = 4096,
    // .largest_arena = UINT32_MAX,   for offsets of 32 bits
};
