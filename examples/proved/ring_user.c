/* A proved caller of the ring heap, with lock hooks of its own. docs/own-proofs.md explains it. */
static int interrupts_on = 1;

#define HOOK_STATE interrupts_on
#define ring_any_lock_hook disable_interrupts
#define ring_any_unlock_hook enable_interrupts

#include "cells_of.h"
#include "ring_heap.h"

void disable_interrupts(void *context)
{
    (void)context;
    interrupts_on = 0;
    //@ ghost Locked = true;
}

void enable_interrupts(void *context)
{
    (void)context;
    interrupts_on = 1;
    //@ ghost Locked = false;
}

/*@ requires valid: ring_valid(heap) && !Locked;
    assigns heap->lock, heap->unlock, heap->lock_context;
    ensures invariant: ring_valid(heap); */
void share(struct ring_heap *heap)
{
    ring_on_lock(heap, disable_interrupts, enable_interrupts, NULL);
}

/* A new block that holds the value, or NULL. */
/*@ requires valid: ring_valid(heap) && !Locked;
    assigns RING_STATE(heap), RING_LOCK;
    ensures invariant: ring_valid(heap);
    ensures contents: \result != \null ==> \valid(\result) && *\result == value; */
heap_cell *box(struct ring_heap *heap, uint32_t value)
{
    struct tag_result result = ring_allocate(heap, sizeof value);
    if (result.status != TAG_OK)
        return NULL;
    heap_cell *cell = cells_of(heap->tags.cells, result.block);
    //@ assert located: cell == Cells + 2 * (block_at(result.block) + 1);
    *cell = value;
    //@ assert keys: unfolds(1, Top + 1) && unfolds(3, Top + 3);
    //@ assert consistent: consistent;
    return cell;
}
