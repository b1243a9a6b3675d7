/* A pool of equal blocks, with contracts. docs/own-proofs.md walks through its proof. */
#ifndef POOL_H
#define POOL_H

#include <stdbool.h>
#include <stddef.h>

#define POOL_BLOCKS 16
#define POOL_BLOCK_BYTES 32

struct pool {
    char *memory;
    size_t count; /* of the blocks that fit */
    bool in_use[POOL_BLOCKS];
};

/*@ predicate sound(struct pool *pool) = \valid(pool) && pool->count <= POOL_BLOCKS &&
        \valid(pool->memory + (0 .. pool->count * POOL_BLOCK_BYTES - 1));
    logic char *block(struct pool *pool, integer n) = pool->memory + n * POOL_BLOCK_BYTES;
    predicate is_free(struct pool *pool, integer n) = 0 <= n < pool->count && !pool->in_use[n];
    predicate only_changed{Before, After}(struct pool *pool, integer n) = \forall integer i;
        0 <= i < POOL_BLOCKS && i != n ==>
            \at(pool->in_use[i], After) == \at(pool->in_use[i], Before); */

/* Makes a pool of as many blocks as the memory holds. They are aligned as the memory is. */
/*@ requires pool: \valid(pool);
    requires memory: \valid(memory + (0 .. bytes - 1));
    requires apart: \separated(pool, memory + (0 .. bytes - 1));
    assigns *pool;
    ensures invariant: sound(pool);
    ensures placement: pool->memory == memory &&
        pool->count == \min(bytes / POOL_BLOCK_BYTES, POOL_BLOCKS);
    ensures all_free: \forall integer n; 0 <= n < pool->count ==> is_free(pool, n); */
void pool_init(struct pool *pool, char *memory, size_t bytes);

/* A block that was free, or NULL if there is none. */
/*@ requires sound: sound(pool);
    assigns pool->in_use[0 .. POOL_BLOCKS - 1];
    ensures invariant: sound(pool);
    ensures placement: was_free: \result != \null ==> \exists integer n;
        is_free{Pre}(pool, n) && \result == block(pool, n) && pool->in_use[n] &&
        only_changed{Pre, Post}(pool, n);
    ensures placement: usable: \result != \null ==> \valid(\result + (0 .. POOL_BLOCK_BYTES - 1));
    ensures refusal: \result == \null ==>
        only_changed{Pre, Post}(pool, -1) && \forall integer n; !is_free(pool, n); */
char *pool_take(struct pool *pool);

/* Frees a block. Any other pointer changes nothing. */
/*@ requires sound: sound(pool);
    assigns pool->in_use[0 .. POOL_BLOCKS - 1];
    ensures invariant: sound(pool);
    ensures freed: \forall integer n; 0 <= n < pool->count ==>
        (is_free(pool, n) <==> is_free{Pre}(pool, n) || taken == block(pool, n)); */
void pool_give(struct pool *pool, const char *taken);

#endif
