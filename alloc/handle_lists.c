/* Arrays, lists and overlays. handle_lists.h gives the rules and the contracts. */
#include "handle_lists.h"

size_t handle_list_length(const struct handle_heap *heap, handle_id list)
{
    return handle_inspect(heap, list).bytes / HANDLE_ITEM_BYTES;
}

/*@ requires valid: handle_valid(heap);
    assigns HANDLE_LOCK;
    ensures stays_valid: handle_valid(heap);
    ensures status: \result == list_status(list); */
static enum handle_status check_list(const struct handle_heap *heap, handle_id list)
{
    enum handle_state state = handle_inspect(heap, list).state;
    if (list == HANDLE_NONE || state >= HANDLE_MOVABLE)
        return HANDLE_OK;
    return state == HANDLE_PURGED ? HANDLE_IS_PURGED : HANDLE_INVALID;
}

/* Makes or resizes an array so that its last item is `index`. */
/*@ requires ready: handle_valid(heap) && index >= length(array);
    assigns HANDLE_STATE(heap);
    ensures stays_valid: handle_valid(heap);
    ensures status: put_status{Pre}(array, index, \result.status);
    ensures no_item: \result.item == 0;
    ensures grown: \result.status == HANDLE_OK ==> is_piece(\result.list) &&
        length(\result.list) == index + 1 &&
        (array == HANDLE_NONE ? !is_handle{Pre}(\result.list) : \result.list == array);
    ensures marks_kept: \result.status == HANDLE_OK ==> marks_kept{Pre, Post}(array, \result.list);
    ensures no_room_to_make: \result.status == HANDLE_NO_SPACE && array == HANDLE_NONE ==>
        no_room_to_put{Pre}(array, index);
    ensures no_room_to_grow: \result.status == HANDLE_NO_SPACE && array != HANDLE_NONE ==>
        no_room_to_put{Pre}(array, index);
    ensures only_purgeable_lost: others_kept_or_purged{Pre, Post}(\result.list);
    ensures locked_stay: locked_stay{Pre, Post};
    ensures contents_kept: pieces_kept{Pre, Post};
    ensures refusal_changes_nothing: \result.status != HANDLE_OK ==>
        \result.list == array && unchanged{Pre, Post}(heap); */
static struct handle_list_result grow_array(struct handle_heap *heap, handle_id array, size_t index)
{
    size_t bytes =
        index < SIZE_MAX / HANDLE_ITEM_BYTES ? (index + 1) * HANDLE_ITEM_BYTES : SIZE_MAX;
    //@ assert size: bytes == bytes_through(index);
    if (array != HANDLE_NONE)
        return (struct handle_list_result){array, 0, handle_resize(heap, array, bytes)};
    struct handle_result made = handle_new(heap, bytes);
    return (struct handle_list_result){made.value, 0, made.status};
}

/* Stores 0 from item `from` on, and `value` at `index`. */
/*@ requires ready: handle_valid(heap) && is_piece(array) && from <= index < length(array);
    assigns HANDLE_MEMORY, HANDLE_LOCK;
    ensures stays_valid: handle_valid(heap);
    ensures stored: item(array, index) == value && all_zero(array, from, index);
    ensures contents_kept: other_items_kept{Pre, Post}(array, from, index + 1); */
static void pad_and_store(struct handle_heap *heap, handle_id array, size_t from, size_t index,
                          uint32_t value)
{
    /*@ loop invariant in_range: from <= at <= index;
        loop invariant valid: handle_valid(heap);
        loop invariant zeroed: all_zero(array, from, at);
        loop invariant contents_kept: other_items_kept{Pre, Here}(array, from, at);
        loop assigns at, HANDLE_MEMORY, HANDLE_LOCK;
        loop variant index - at; */
    for (size_t at = from; at < index; at++)
        handle_store(heap, array, at, 0);
    handle_store(heap, array, index, value);
}

struct handle_list_result handle_array_put(struct handle_heap *heap, handle_id array, size_t index,
                                           uint32_t value)
{
    struct handle_list_result result = {array, 0, HANDLE_OK};
    size_t length = handle_list_length(heap, array);
    if (index >= length)
        result = grow_array(heap, array, index);
    if (result.status == HANDLE_OK)
        pad_and_store(heap, result.list, index < length ? index : length, index, value);
    return result;
}

struct handle_list_result handle_list_append(struct handle_heap *heap, handle_id list,
                                             uint32_t value)
{
    return handle_array_put(heap, list, handle_list_length(heap, list), value);
}

struct handle_result handle_list_find(const struct handle_heap *heap, handle_id list,
                                      uint32_t value)
{
    enum handle_status status = check_list(heap, list);
    if (status != HANDLE_OK)
        return (struct handle_result){0, status};
    uint32_t length = (uint32_t)handle_list_length(heap, list);
    /*@ loop invariant in_range: index <= length && !Held;
        loop invariant none: none_before(list, index, value);
        loop assigns index, HANDLE_LOCK;
        loop variant length - index; */
    for (uint32_t index = 0; index < length; index++)
        if (handle_load(heap, list, index).value == value)
            return (struct handle_result){index, HANDLE_OK};
    return (struct handle_result){0, HANDLE_NOT_FOUND};
}

/*@ requires ready: handle_valid(heap) && is_piece(list) && from <= last < length(list);
    assigns HANDLE_MEMORY, HANDLE_LOCK;
    ensures stays_valid: handle_valid(heap);
    ensures moved: moved_down{Pre, Post}(list, from, last);
    ensures contents_kept: other_items_kept{Pre, Post}(list, from, last); */
static void move_items_down(struct handle_heap *heap, handle_id list, size_t from, size_t last)
{
    /*@ loop invariant in_range: from <= at <= last;
        loop invariant valid: handle_valid(heap);
        loop invariant moved: moved_down{Pre, Here}(list, from, at);
        loop invariant contents_kept: other_items_kept{Pre, Here}(list, from, at);
        loop assigns at, HANDLE_MEMORY, HANDLE_LOCK;
        loop variant last - at; */
    for (size_t at = from; at < last; at++)
        handle_store(heap, list, at, handle_load(heap, list, at + 1).value);
}

/* Returns the handle to keep. */
/*@ requires ready: handle_valid(heap) && movable(list) && items < length(list);
    assigns HANDLE_STATE(heap);
    ensures stays_valid: handle_valid(heap);
    ensures shorter: items == 0 ? \result == HANDLE_NONE && !is_handle(list) :
        \result == list && movable(list) && length(list) == items;
    ensures marks_kept: items != 0 ==> marks_kept{Pre, Post}(list, list);
    ensures items_kept: \forall integer i; 0 <= i < items ==> item(list, i) == item{Pre}(list, i);
    ensures others_kept: others_kept{Pre, Post}(list) && locked_stay{Pre, Post};
    ensures contents_kept: pieces_kept{Pre, Post}; */
static handle_id shorten_list(struct handle_heap *heap, handle_id list, size_t items)
{
    if (items == 0) {
        handle_release(heap, list);
        return HANDLE_NONE;
    }
    //@ assert had_cells: is_number(list) && items <= 2 * Words[list];
    handle_resize(heap, list, items * HANDLE_ITEM_BYTES);
    /*@ assert has_cells: \forall integer i; 0 <= i < items ==>
            has_cell(list, i) && has_cell{Pre}(list, i); */
    return list;
}

struct handle_list_result handle_list_take(struct handle_heap *heap, handle_id list, size_t index)
{
    struct handle_result taken = handle_load(heap, list, index);
    if (taken.status != HANDLE_OK)
        return (struct handle_list_result){
            list, 0, list == HANDLE_NONE ? HANDLE_OUT_OF_RANGE : taken.status};
    if (handle_inspect(heap, list).state == HANDLE_LOCKED)
        return (struct handle_list_result){list, 0, HANDLE_IS_LOCKED};
    size_t last = handle_list_length(heap, list) - 1;
    move_items_down(heap, list, index, last);
    struct handle_list_result result = {shorten_list(heap, list, last), taken.value, HANDLE_OK};
    //@ assert moved: last != 0 ==> moved_down{Pre, Here}(list, index, length(list));
    //@ assert emptied: last == 0 ==> was_taken{Pre, Here}(list, index, result);
    //@ assert shorter: last != 0 ==> was_taken{Pre, Here}(list, index, result);
    return result;
}

struct handle_list_result handle_list_pop(struct handle_heap *heap, handle_id list)
{
    size_t length = handle_list_length(heap, list);
    return handle_list_take(heap, list, length == 0 ? 0 : length - 1);
}

struct handle_list_result handle_list_remove(struct handle_heap *heap, handle_id list,
                                             uint32_t value)
{
    struct handle_result found = handle_list_find(heap, list, value);
    if (found.status != HANDLE_OK)
        return (struct handle_list_result){list, 0, found.status};
    return handle_list_take(heap, list, found.value);
}

/* A new or refilled piece is not purgeable, so no other user can take it before it is locked. */
/*@ requires ready: handle_valid(heap) && !is_piece(overlay);
    assigns HANDLE_STATE(heap);
    ensures stays_valid: handle_valid(heap);
    ensures status: \old(list_status(overlay)) == HANDLE_INVALID ?
        \result.status == HANDLE_INVALID :
        \result.status == HANDLE_OK || \result.status == HANDLE_NO_SPACE;
    ensures placed: \result.status == HANDLE_OK ==> holds(\result.value, bytes) &&
        !is_piece{Pre}(\result.value) && (overlay != HANDLE_NONE ==> \result.value == overlay);
    ensures marks_kept: \result.status == HANDLE_OK ==>
        Marks[\result.value] == (overlay == HANDLE_NONE ? 0 : \old(tag_of(overlay)));
    ensures refused_only_when_short: \result.status == HANDLE_NO_SPACE ==>
        no_room_to_load{Pre}(overlay, bytes);
    ensures only_purgeable_lost: others_kept_or_purged{Pre, Post}(\result.value);
    ensures locked_stay: locked_stay{Pre, Post};
    ensures contents_kept: pieces_kept{Pre, Post};
    ensures refusal_changes_nothing: \result.status != HANDLE_OK ==> unchanged{Pre, Post}(heap); */
static struct handle_result bring_in(struct handle_heap *heap, handle_id overlay, size_t bytes)
{
    if (overlay == HANDLE_NONE)
        return handle_new(heap, bytes);
    return (struct handle_result){overlay, handle_refill(heap, overlay, bytes)};
}

struct handle_overlay_result handle_overlay_open(struct handle_heap *heap, handle_id overlay,
                                                 size_t bytes)
{
    bool must_load = handle_lock(heap, overlay) != HANDLE_OK;
    //@ assert locks_kept: locks_kept{Pre, Here};
    if (must_load) {
        /*@ assert same_items: \forall integer h, i; has_cell{Pre}(h, i) ==>
                has_cell(h, i) && item(h, i) == item{Pre}(h, i); */
        struct handle_result piece = bring_in(heap, overlay, bytes);
        //@ assert locks_still_kept: locks_kept{Pre, Here};
        //@ assert only_purged: others_kept_or_purged{Pre, Here}(piece.value);
        //@ assert items_kept: pieces_kept{Pre, Here};
        //@ assert same_table: piece.status != HANDLE_OK ==> others_untouched{Pre, Here}(0);
        /*@ assert same_cells: piece.status != HANDLE_OK ==>
                \forall integer i; HandleCells[i] == \at(HandleCells[i], Pre); */
        /*@ assert same_counts: piece.status != HANDLE_OK ==>
                Count == \at(Count, Pre) && heap->latest == \at(heap->latest, Pre); */
        if (piece.status != HANDLE_OK)
            return (struct handle_overlay_result){NULL, overlay, false, piece.status};
        overlay = piece.value;
        handle_lock(heap, overlay);
        //@ assert still_only_purged: others_kept_or_purged{Pre, Here}(overlay);
        //@ assert items_still_kept: pieces_kept{Pre, Here};
    }
    return (struct handle_overlay_result){handle_inspect(heap, overlay).data, overlay, must_load,
                                          HANDLE_OK};
}

enum handle_status handle_overlay_close(struct handle_heap *heap, handle_id overlay)
{
    enum handle_status status = handle_unlock(heap, overlay);
    if (status == HANDLE_OK)
        handle_set_purgeable(heap, overlay, true);
    return status;
}
