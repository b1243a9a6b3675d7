#include "pool.h"

void pool_init(struct pool *pool, char *memory, size_t bytes)
{
    /*@ loop invariant in_range: n <= POOL_BLOCKS;
        loop invariant cleared: \forall integer i; 0 <= i < n ==> !pool->in_use[i];
        loop assigns n, pool->in_use[0 .. POOL_BLOCKS - 1];
        loop variant POOL_BLOCKS - n; */
    for (size_t n = 0; n < POOL_BLOCKS; n++)
        pool->in_use[n] = false;
    pool->memory = memory;
    pool->count = bytes / POOL_BLOCK_BYTES < POOL_BLOCKS ? bytes / POOL_BLOCK_BYTES : POOL_BLOCKS;
}

char *pool_take(struct pool *pool)
{
    /*@ loop invariant in_range: n <= pool->count;
        loop invariant none_yet: \forall integer i; i < n ==> !is_free(pool, i);
        loop assigns n;
        loop variant pool->count - n; */
    for (size_t n = 0; n < pool->count; n++) {
        if (!pool->in_use[n]) {
            pool->in_use[n] = true;
            return pool->memory + n * POOL_BLOCK_BYTES;
        }
    }
    return NULL;
}

void pool_give(struct pool *pool, const char *taken)
{
    /*@ loop invariant in_range: n <= pool->count;
        loop invariant none_yet: \forall integer i; 0 <= i < n ==> taken != block(pool, i);
        loop assigns n;
        loop variant pool->count - n; */
    for (size_t n = 0; n < pool->count; n++) {
        if (taken == pool->memory + n * POOL_BLOCK_BYTES) {
            pool->in_use[n] = false;
            return;
        }
    }
}
