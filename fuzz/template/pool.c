/* Tells heapproof how to call a pool of blocks of one size.
 * Put its own calls in place of those below, then:
 *
 *     heapproof fuzz my_heap.c adapter.c --keep-going
 *
 * heapproof.h describes every field. Delete what your allocator does not have. */
#include <heapproof.h>

/* Include your allocator's header in place of these. */
void *my_pool_init(void *arena, size_t block_bytes, size_t count);
void *my_pool_take(void *pool);
void my_pool_give(void *pool, void *block);

static size_t block_bytes, count;

/* hp_choose lets the fuzzer pick a setting. */
static void *init(void *arena, size_t bytes)
{
    block_bytes = 8 * (1 + hp_choose(32));
    count = bytes / block_bytes;
    return count ? my_pool_init(arena, block_bytes, count) : NULL;
}

static void *allocate(void *pool, size_t bytes)
{
    return bytes <= block_bytes ? my_pool_take(pool) : NULL;
}

static void release(void *pool, void *block)
{
    my_pool_give(pool, block);
}

/* So many blocks of this size must be served. */
static size_t capacity(void *pool, size_t bytes)
{
    (void)pool;
    return bytes <= block_bytes ? count : 0;
}

const struct hp_adapter hp_adapter = {
    .name = "mine", /* reports and baselines tell allocators apart by this */
    .alignment = 8, /* what every block must be aligned to */
    .init = init,
    .allocate = allocate,
    .release = release,
    .capacity = capacity,
    .arena_alignment = 8,
};
