/* Puts the pool under the fuzzer. */
#include <heapproof.h>

#include "pool.h"

static struct pool pool;

static void *init(void *arena, size_t bytes)
{
    pool_init(&pool, arena, bytes);
    return &pool;
}

static void *allocate(void *heap, size_t bytes)
{
    return bytes <= POOL_BLOCK_BYTES ? pool_take(heap) : NULL;
}

static void release(void *heap, void *block)
{
    pool_give(heap, block);
}

const struct hp_adapter hp_adapter = {
    .name = "pool",
    .alignment = 1,
    .promises = HP_COALESCES,
    .init = init,
    .allocate = allocate,
    .release = release,
};
