/* A caller of the handle heap, proved from the public contracts alone. It shows that their
 * preconditions can be met, and that they promise enough to be of use. */
#include "cells_of.h"
#include "handle_heap.h"

#define ARENA_BYTES 4096
#define FIRST_ITEMS 25
#define SECOND_ITEMS 6
#define GROWN_BYTES 4000

/* A caller may store anything through a piece's pointer: the invariant and the other pieces
 * survive. */
/*@ requires piece: handle_valid(heap) && is_piece(handle) && items <= length(handle);
    assigns HANDLE_CELLS, HANDLE_LOCK;
    ensures writes_keep_invariant: handle_valid(heap);
    ensures filled: \forall integer i; 0 <= i < items ==> item(handle, i) == value;
    ensures others_kept: other_items_kept{Pre, Post}(handle, 0, items); */
static void fill(struct handle_heap *heap, handle_id handle, size_t items, uint32_t value)
{
    void *data = handle_inspect(heap, handle).data;
    //@ ghost size_t first = 2 * (size_t)Start[handle];
    //@ assert offset: address(data) - cells_address(HandleCells) == sizeof(heap_cell) * first;
    //@ assert inside: first == 2 * Start[handle] && items <= 2 * Words[handle];
    //@ assert index: (address(data) - cells_address(HandleCells)) / sizeof(heap_cell) == first;
    heap_cell *own = cells_of(heap->cells, data);
    //@ assert located: own == HandleCells + first;
    //@ assert under_table: first + items <= 2 * table <= 2 * HANDLE_MAX_WORDS;
    /*@ loop invariant in_range: i <= items;
        loop invariant filled: \forall integer k; first <= k < first + i ==>
            HandleCells[k] == value;
        loop invariant rest_kept: \forall integer k; k < first || first + items <= k ==>
            HandleCells[k] == \at(HandleCells[k], Pre);
        loop assigns i, HANDLE_CELLS;
        loop variant items - i; */
    for (size_t i = 0; i < items; i++)
        own[i] = value;
    //@ assert stored: recorded;
}

/* Gives an empty heap two pieces, and returns the second. The first is handle 1. */
/*@ requires empty: handle_valid(heap) && is_empty && Total >= ARENA_BYTES / HANDLE_WORD_BYTES - 1;
    assigns HANDLE_STATE(heap);
    ensures valid: handle_valid(heap);
    ensures served: holds(1, FIRST_ITEMS * HANDLE_ITEM_BYTES) && \result == 2 &&
        holds(2, SECOND_ITEMS * HANDLE_ITEM_BYTES);
    ensures alone: \forall integer h; is_number(h) && h > 2 ==> State[h] == HANDLE_RELEASED; */
static handle_id allocate_two(struct handle_heap *heap)
{
    handle_new(heap, FIRST_ITEMS * sizeof(heap_cell));
    //@ assert first_served: holds(1, FIRST_ITEMS * HANDLE_ITEM_BYTES) && asked(1);
    //@ assert first_alone: \forall integer h; is_handle(h) ==> h == 1;
    //@ assert first_is_lowest: Start[1] == 0 && (Count == 1 || is_number(Count)) && Count == 1;
    struct handle_result second = handle_new(heap, SECOND_ITEMS * sizeof(heap_cell));
    //@ assert second_served: second.status == HANDLE_OK && is_number(second.value);
    return second.value;
}

/* Allocates two pieces, fills both, releases the first so that the second moves, grows the second
 * into the space of both, and reads its item `index`. */
/*@ requires heap: \valid(heap);
    requires arena: \valid((char *)arena + (0 .. ARENA_BYTES - 1));
    requires apart: \separated(heap, (char *)arena + (0 .. ARENA_BYTES - 1));
    requires index: index < SECOND_ITEMS;
    assigns *heap, first_cell(arena)[0 .. 2 * arena_words(arena, ARENA_BYTES) - 1], HANDLE_PLACE,
        ((char *)arena)[0 .. ARENA_BYTES - 1], Count, HANDLE_ENTRIES, Run, HANDLE_LOCK;
    ensures reads_back: \result == value; */
uint32_t handle_client(struct handle_heap *heap, void *arena, uint32_t value, size_t index)
{
    enum handle_status status = handle_init(heap, arena, ARENA_BYTES);
    //@ assert arena_accepted: status == HANDLE_OK;
    handle_id first = 1;
    handle_id second = allocate_two(heap);
    fill(heap, second, SECOND_ITEMS, value);
    fill(heap, first, FIRST_ITEMS, UINT32_MAX - value);
    //@ assert second_is_own: has_cell(second, index) && item(second, index) == value;

    status = handle_release(heap, first);
    //@ assert release_accepted: status == HANDLE_OK;
    //@ assert second_survives: movable(second) && item(second, index) == value;
    //@ assert second_alone: \forall integer h; is_number(h) && is_handle(h) ==> h == second;
    //@ assert ask: asked(second);
    //@ assert second_moved: Start[second] == 0;
    //@ assert table_is_short: is_number(Count) && Count == 2;
    status = handle_resize(heap, second, GROWN_BYTES);
    //@ assert growth_accepted: status == HANDLE_OK;
    //@ assert prefix_survives: has_cell(second, index) && item(second, index) == value;
    status = handle_release(heap, first);
    //@ assert double_release_reported: status == HANDLE_INVALID;

    struct handle_report report = handle_check(heap);
    //@ assert walker_agrees: report.broken == HANDLE_SOUND;
    return handle_load(heap, second, index).value;
}

/* Sets the hooks, and makes a call that takes the lock. */
/*@ requires valid: handle_valid(heap);
    assigns *heap, HANDLE_LOCK;
    ensures stays_valid: handle_valid(heap); */
size_t handle_client_share(struct handle_heap *heap)
{
    handle_on_lock(heap, handle_any_lock_hook, handle_any_unlock_hook, NULL);
    return handle_count(heap);
}
