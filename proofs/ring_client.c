/* A caller of the ring heap, proved from the public contracts alone. It shows that their
 * preconditions can be met, and that they promise enough to be of use. */
#include "ring_heap.h"
#include "tag_client.h"

#define ARENA_BYTES 4096
#define FIRST_CELLS 25
#define SECOND_CELLS 6

/* Allocates two blocks, fills both, releases the first and reads cell `index` of the second. */
/*@ requires heap: \valid(heap);
    requires arena: \valid((char *)arena + (0 .. ARENA_BYTES - 1));
    requires apart: \separated(heap, (char *)arena + (0 .. ARENA_BYTES - 1));
    requires index: index < SECOND_CELLS;
    assigns *heap, TAG_ARENA(arena, ARENA_BYTES), Arena, Cells, Top, TAG_BLOCKS, Taken, TAG_REPORT,
        HasLock, RING_LOCK;
    ensures reads_back: \result == value; */
uint32_t ring_client(struct ring_heap *heap, void *arena, uint32_t value, size_t index)
{
    enum tag_status status = ring_init(heap, arena, ARENA_BYTES);
    //@ assert arena_accepted: status == TAG_OK;
    //@ assert first_fits: fits(TAG_FIRST_BLOCK, words_for(FIRST_CELLS * sizeof(heap_cell)), 1, 0);
    struct tag_result first = ring_allocate(heap, FIRST_CELLS * sizeof(heap_cell));
    //@ assert first_served: served(first) && block_at(first.block) == TAG_FIRST_BLOCK;
    //@ ghost uint32_t rest = TAG_FIRST_BLOCK + Live[TAG_FIRST_BLOCK]; rest_is_free(rest);
    //@ assert second_fits: fits(rest, words_for(SECOND_CELLS * sizeof(heap_cell)), 1, 0);
    struct tag_result second = ring_allocate(heap, SECOND_CELLS * sizeof(heap_cell));
    //@ assert second_served: served(second);
    //@ assert distinct: block_at(first.block) != block_at(second.block);
    //@ assert first_survives: holds(first.block, FIRST_CELLS * sizeof(heap_cell));

    heap_cell *cells = heap->tags.cells;
    heap_cell *own = cells_of(cells, second.block);
    //@ ghost size_t cell = (size_t)(own - cells) + index;
    //@ assert located: cell == 2 * (block_at(second.block) + 1) + index;
    fill(cells, second.block, SECOND_CELLS, value);
    fill(cells, first.block, FIRST_CELLS, UINT32_MAX - value);
    //@ assert second_is_own: payload_cell(block_at(second.block), cell) && Cells[cell] == value;

    status = ring_free(heap, first.block);
    //@ assert release_accepted: status == TAG_OK;
    //@ assert second_survives: payload_cell(block_at(second.block), cell) && Cells[cell] == value;
    status = ring_free(heap, first.block);
    //@ assert double_free_reported: status == TAG_NOT_IN_USE;

    struct tag_report report = ring_check(heap);
    //@ assert walker_agrees: report.broken == TAG_SOUND;
    return own[index];
}

/* Sets every hook, and makes a call that takes the lock. */
/*@ requires valid: ring_valid(heap) && !Locked;
    assigns *heap, RING_LOCK;
    ensures stays_valid: ring_valid(heap) && !Locked; */
void ring_client_share(struct ring_heap *heap)
{
    ring_on_lock(heap, ring_any_lock_hook, ring_any_unlock_hook, NULL);
    ring_on_misuse(heap, tag_any_misuse_handler, NULL);
    ring_set_waste(heap, 0);
}
