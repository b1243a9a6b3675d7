/* A caller of the bins heap, proved from the public contracts alone. It shows that their
 * preconditions can be met, and that they promise enough to be of use. */
#include "bins_heap.h"
#include "cells_of.h"

#define ARENA_BYTES 4096
#define FIRST_CELLS 25
#define SECOND_CELLS 6

/*@ predicate starts_as(void *block, integer count, integer value) = \forall integer i;
        2 * tile_at(block) <= i < 2 * tile_at(block) + count ==> Heap[i] == value; */

/* The invariant alone says that what follows a heap's only live block is one free block. */
/*@ ghost
/@ requires alone: paved && no_hole && is_busy(Base) && edge == Base + Busy[Base] < Last &&
       \forall integer b; is_busy(b) ==> b == Base;
   assigns \nothing;
   ensures rest: is_spare(edge) && edge + Spare[edge] == Last; @/
void rest_is_spare(uint32_t edge)
{
    /@ assert keys: unfolds(11, Last + 11) && unfolds(12, Last + 12); @/
    /@ assert starts: Home[edge] == edge && is_spare(edge); @/
    /@ assert ends: \let end = edge + Spare[edge]; end < Last ==>
        Home[end] == end && is_spare(end); @/
}
*/

/* A caller may store anything in its block: the invariant and the other blocks survive. */
/*@ requires block: cells == Heap && coherent && serves(block, count * sizeof(heap_cell));
    assigns BINS_PAYLOAD(tile_at(block));
    ensures filled: starts_as(block, count, value);
    ensures writes_keep_invariant: coherent;
    ensures others_kept: payloads_kept_but{Pre, Post}(tile_at(block)); */
static void store_in(heap_cell *cells, void *block, size_t count, uint32_t value)
{
    heap_cell *own = cells_of(cells, block);
    //@ assert located: own == Heap + 2 * tile_at(block);
    //@ assert usable: \valid(own + (0 .. count - 1));
    /*@ loop invariant inside: i <= count;
        loop invariant filled: starts_as(block, i, value);
        loop assigns i, BINS_PAYLOAD(tile_at(block));
        loop variant count - i; */
    for (size_t i = 0; i < count; i++)
        own[i] = value;
    //@ assert keys: unfolds(11, Last + 11) && unfolds(19, Last + 19);
    /*@ assert apart: \let b = tile_at(block); \forall integer a; is_tile(a) && a != b ==>
            a + tile_size(a) <= b || b + Busy[b] <= a; */
}

/* Allocates two blocks, fills both, releases the first and reads cell `index` of the second. */
/*@ requires heap: \valid(heap);
    requires arena: \valid((char *)arena + (0 .. ARENA_BYTES - 1));
    requires apart: \separated(heap, (char *)arena + (0 .. ARENA_BYTES - 1));
    requires index: index < SECOND_CELLS;
    assigns *heap, BINS_ARENA(arena, ARENA_BYTES), Chosen, BINS_REPORT, BINS_LOCK;
    ensures reads_back: \result == value; */
uint32_t bins_client(struct bins_heap *heap, void *arena, uint32_t value, size_t index)
{
    //@ assert words: arena_words(arena, ARENA_BYTES) \in {511, 512};
    //@ assert bins: base_for(511, 0) == 45 && base_for(512, 0) == 45;
    enum bins_status status = bins_init(heap, arena, ARENA_BYTES);
    //@ assert arena_accepted: status == BINS_OK && Base == 45 && Last >= 511 && is_spare(Base);
    //@ assert ample: !no_ample_block(need_of(FIRST_CELLS * sizeof(heap_cell)));
    void *first = bins_allocate(heap, FIRST_CELLS * sizeof(heap_cell));
    //@ assert first_served: first != \null;
    //@ assert first_placed: Chosen == Base && tile_at(first) == Base;
    //@ assert first_sized: Busy[Base] == 13;
    //@ ghost rest_is_spare(Base + Busy[Base]);
    void *second = bins_allocate(heap, SECOND_CELLS * sizeof(heap_cell));
    //@ assert second_served: second != \null;
    //@ assert distinct: tile_at(first) != tile_at(second);
    //@ assert first_survives: serves(first, FIRST_CELLS * sizeof(heap_cell));

    heap_cell *cells = heap->cells;
    heap_cell *own = cells_of(cells, second);
    //@ ghost size_t cell = (size_t)(own - cells) + index;
    //@ assert located: cell == 2 * tile_at(second) + index;
    store_in(cells, second, SECOND_CELLS, value);
    store_in(cells, first, FIRST_CELLS, UINT32_MAX - value);
    //@ assert second_is_own: in_payload(tile_at(second), cell) && Heap[cell] == value;

    bins_release(heap, first);
    //@ assert second_survives: in_payload(tile_at(second), cell) && Heap[cell] == value;
    status = bins_release_checked(heap, first);
    //@ assert double_free_reported: status == BINS_NOT_IN_USE;

    struct bins_report report = bins_check(heap);
    //@ assert walker_agrees: report.broken == BINS_SOUND;
    return own[index];
}

/* Sets the hooks, and makes a call that takes the lock. */
/*@ requires valid: bins_valid(heap) && !InLock;
    requires hooks: are_hooks(hooks) && hooks_apart(hooks, heap, Last);
    assigns heap->hooks, BINS_LOCK;
    ensures stays_valid: bins_valid(heap) && !InLock; */
void bins_client_share(struct bins_heap *heap, const struct bins_hooks *hooks)
{
    bins_set_hooks(heap, hooks);
    bins_statistics(heap);
}

/*@ ghost
/@ requires placed: arena != \null && more != \null && address(arena) % BINS_WORD_BYTES == 0 &&
       address(more) == address(arena) + 2 * ARENA_BYTES;
   assigns \nothing;
   ensures arena: arena_skip(arena) == 0 && arena_words(arena, ARENA_BYTES) == 512;
   ensures more: arena_skip(more) == 0 && arena_words(more, 2 * ARENA_BYTES) == 1024;
   ensures bins: base_for(512, 4 * ARENA_BYTES) == 53 && bin_of(2048) == 104; @/
void measure_pieces(void *arena, void *more)
{
}
*/

/* Makes a heap of the first quarter of an arena, and adds the second half. */
/*@ requires heap: \valid(heap);
    requires arena: \valid((char *)arena + (0 .. bytes - 1)) && bytes == 4 * ARENA_BYTES;
    requires placed: arena != \null && more != \null && address(arena) % BINS_WORD_BYTES == 0 &&
        address(more) == address(arena) + 2 * ARENA_BYTES;
    requires apart: \separated(heap, (char *)arena + (0 .. bytes - 1));
    assigns *heap, BINS_ARENA(arena, bytes), BINS_LOCK;
    ensures stays_valid: bins_valid(heap) && !InLock;
    ensures grown: \result == BINS_OK && Last * BINS_WORD_BYTES == bytes; */
enum bins_status bins_client_grow(struct bins_heap *heap, void *arena, size_t bytes, void *more)
{
    //@ ghost measure_pieces(arena, more);
    enum bins_status status = bins_init_reaching(heap, arena, bytes / 4, bytes);
    //@ assert arena_accepted: status == BINS_OK && Last == 512 && Base == 53 && HeapBytes == arena;
    //@ assert start: added_start(more) == 1024;
    //@ assert in_reach: top_after(more, 2 * ARENA_BYTES) == 2048;
    status = bins_add(heap, more, bytes / 2);
    return status;
}
