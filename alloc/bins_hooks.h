/* Calling the caller's hooks. */
#ifndef HEAPPROOF_BINS_HOOKS_H
#define HEAPPROOF_BINS_HOOKS_H

#include "bins_heap.h"

/*@ requires never_nested: \valid_read(heap) && are_hooks(heap->hooks) && !InLock;
    assigns BINS_LOCK;
    ensures locked: guarded(heap);
    ensures locked_once: took_lock_once{Pre, Post}(heap); */
static inline void lock_heap(const struct bins_heap *heap)
{
    if (heap->hooks != NULL && heap->hooks->lock != NULL) {
        //@ calls bins_any_lock_hook;
        heap->hooks->lock(heap->hooks->context);
        //@ ghost LockTurns = ONE_MORE(LockTurns);
    }
}

/*@ requires balanced: \valid_read(heap) && are_hooks(heap->hooks) && guarded(heap);
    assigns InLock, HOOK_STATE;
    ensures unlocked: !InLock; */
static inline void unlock_heap(const struct bins_heap *heap)
{
    if (heap->hooks != NULL && heap->hooks->unlock != NULL)
        //@ calls bins_any_unlock_hook;
        heap->hooks->unlock(heap->hooks->context);
}

/*@ requires unlocked: \valid_read(heap) && are_hooks(heap->hooks) && !InLock;
    requires verdict: status == BINS_OK || status >= BINS_WILD_POINTER;
    assigns BINS_REPORT;
    ensures told: told{Pre, Post}(heap, pointer, status); */
static inline void tell_misuse(const struct bins_heap *heap, enum bins_status status,
                               const void *pointer)
{
    if (status != BINS_OK && heap->hooks != NULL && heap->hooks->on_misuse != NULL)
        //@ calls bins_any_misuse_handler;
        heap->hooks->on_misuse(heap->hooks->context, status, pointer);
}

#endif
