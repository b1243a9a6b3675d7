/* Dynamic arrays, growable lists and data overlays, made of the calls in handle_heap.h alone.
 *
 * An array or a list is a piece of 32-bit items, whose size gives its length. handle_load (@LIST)
 * and handle_store reach the items, and handle_release ends it. HANDLE_NONE is the empty list, so
 * each call that may make or end a list returns the handle to keep.
 *
 * A call that does not give HANDLE_OK changes nothing. These take the lock hooks several times, so
 * several users may share the heap, but not one list or overlay, and their lists must not be
 * purgeable. */
#ifndef HEAPPROOF_HANDLE_LISTS_H
#define HEAPPROOF_HANDLE_LISTS_H

#include "handle_heap.h"

/* `list` is the handle to keep, whatever the status. `item` is 0 unless one was taken out. */
struct handle_list_result {
    handle_id list;
    uint32_t item;
    enum handle_status status;
};

/* `overlay` is the handle to keep, whatever the status. */
struct handle_overlay_result {
    void *data;
    handle_id overlay;
    bool must_load; /* `data` is new memory, which the caller has to fill */
    enum handle_status status;
};

#ifdef __FRAMAC__
#include "handle_list_promises.h"
#endif

/* 0 for whatever has no piece. */
/*@ requires valid: handle_valid(heap);
    assigns HANDLE_LOCK;
    ensures stays_valid: handle_valid(heap);
    ensures length: \result == length(list); */
size_t handle_list_length(const struct handle_heap *heap, handle_id list);

/* Sets an item. An array that is too short grows to end there, with 0 in the items between.
 * Fails as handle_resize does. A locked array can be written, but cannot grow. */
/*@ requires valid: handle_valid(heap);
    assigns HANDLE_STATE(heap);
    ensures stays_valid: handle_valid(heap);
    ensures status: put_status{Pre}(array, index, \result.status);
    ensures no_item: \result.item == 0;
    ensures stored: \result.status == HANDLE_OK ==>
        was_put{Pre, Post}(array, \result.list, index, value);
    ensures only_purgeable_lost: others_kept_or_purged{Pre, Post}(\result.list);
    ensures locked_stay: locked_stay{Pre, Post};
    ensures contents_kept:
        other_items_kept{Pre, Post}(\result.list, \min(index, \old(length(array))), index + 1);
    ensures refused_only_when_short: \result.status == HANDLE_NO_SPACE ==>
        no_room_to_put{Pre}(array, index);
    ensures refusal_changes_nothing: \result.status != HANDLE_OK ==>
        \result.list == array && unchanged{Pre, Post}(heap); */
struct handle_list_result handle_array_put(struct handle_heap *heap, handle_id array, size_t index,
                                           uint32_t value);

/* >LIST: handle_array_put just past the last item. */
/*@ requires valid: handle_valid(heap);
    assigns HANDLE_STATE(heap);
    ensures stays_valid: handle_valid(heap);
    ensures status: put_status{Pre}(list, \old(length(list)), \result.status);
    ensures no_item: \result.item == 0;
    ensures stored: \result.status == HANDLE_OK ==>
        was_put{Pre, Post}(list, \result.list, \old(length(list)), value);
    ensures only_purgeable_lost: others_kept_or_purged{Pre, Post}(\result.list);
    ensures locked_stay: locked_stay{Pre, Post};
    ensures contents_kept:
        other_items_kept{Pre, Post}(\result.list, \old(length(list)), \old(length(list)) + 1);
    ensures refused_only_when_short: \result.status == HANDLE_NO_SPACE ==>
        \old(no_room_to_put(list, length(list)));
    ensures refusal_changes_nothing: \result.status != HANDLE_OK ==>
        \result.list == list && unchanged{Pre, Post}(heap); */
struct handle_list_result handle_list_append(struct handle_heap *heap, handle_id list,
                                             uint32_t value);

/* ?LIST: the result's value is the first index that holds `value`.
 * Fails with HANDLE_INVALID, HANDLE_IS_PURGED or HANDLE_NOT_FOUND. */
/*@ requires valid: handle_valid(heap);
    assigns HANDLE_LOCK;
    ensures stays_valid: handle_valid(heap);
    ensures status: list_status(list) != HANDLE_OK ? failed(\result, list_status(list)) :
        \result.status == HANDLE_OK ? is_first(list, \result.value, value) :
        failed(\result, HANDLE_NOT_FOUND) && none_before(list, length(list), value); */
struct handle_result handle_list_find(const struct handle_heap *heap, handle_id list,
                                      uint32_t value);

/* Takes an item out, and moves the later ones down. A list that becomes empty is released.
 * Fails with HANDLE_INVALID, HANDLE_IS_PURGED, HANDLE_OUT_OF_RANGE or HANDLE_IS_LOCKED. */
/*@ requires valid: handle_valid(heap);
    assigns HANDLE_STATE(heap);
    ensures stays_valid: handle_valid(heap);
    ensures status: \result.status == \old(take_status(list, index));
    ensures taken: \result.status == HANDLE_OK ==> was_taken{Pre, Post}(list, index, \result);
    ensures contents_kept: only_list_changed{Pre, Post}(list, index);
    ensures marks_kept: \result.status == HANDLE_OK && \old(length(list)) != 1 ==>
        marks_kept{Pre, Post}(list, list);
    ensures refusal_changes_nothing: \result.status != HANDLE_OK ==>
        \result.list == list && \result.item == 0 && unchanged{Pre, Post}(heap); */
struct handle_list_result handle_list_take(struct handle_heap *heap, handle_id list, size_t index);

/* POP.LIST: handle_list_take of the last item. */
/*@ requires valid: handle_valid(heap);
    assigns HANDLE_STATE(heap);
    ensures stays_valid: handle_valid(heap);
    ensures status: \result.status == \old(take_status(list, 0));
    ensures taken: \result.status == HANDLE_OK ==>
        was_taken{Pre, Post}(list, \old(length(list)) - 1, \result) &&
        only_list_changed{Pre, Post}(list, \old(length(list)) - 1);
    ensures marks_kept: \result.status == HANDLE_OK && \old(length(list)) != 1 ==>
        marks_kept{Pre, Post}(list, list);
    ensures refusal_changes_nothing: \result.status != HANDLE_OK ==>
        \result.list == list && \result.item == 0 && unchanged{Pre, Post}(heap); */
struct handle_list_result handle_list_pop(struct handle_heap *heap, handle_id list);

/* -LIST: handle_list_take of what handle_list_find finds. Fails as they do. */
/*@ requires valid: handle_valid(heap);
    assigns HANDLE_STATE(heap);
    ensures stays_valid: handle_valid(heap);
    ensures status: \old(list_status(list)) != HANDLE_OK ?
        \result.status == \old(list_status(list)) :
        \old(none_before(list, length(list), value)) ? \result.status == HANDLE_NOT_FOUND :
        \result.status == \old(resize_status(list));
    ensures taken: \result.status == HANDLE_OK ==> \exists integer index;
        is_first{Pre}(list, index, value) && was_taken{Pre, Post}(list, index, \result) &&
        only_list_changed{Pre, Post}(list, index);
    ensures marks_kept: \result.status == HANDLE_OK && \old(length(list)) != 1 ==>
        marks_kept{Pre, Post}(list, list);
    ensures refusal_changes_nothing: \result.status != HANDLE_OK ==>
        \result.list == list && \result.item == 0 && unchanged{Pre, Post}(heap); */
struct handle_list_result handle_list_remove(struct handle_heap *heap, handle_id list,
                                             uint32_t value);

/* An overlay is data that can be loaded again, and so need stay in the heap only while there is
 * room. This locks it and gives its address. For HANDLE_NONE, or if it was purged, it first gets a
 * piece of `bytes` bytes; otherwise it keeps its size. Fails with HANDLE_INVALID or _NO_SPACE. */
/*@ requires valid: handle_valid(heap);
    assigns HANDLE_STATE(heap);
    ensures stays_valid: handle_valid(heap);
    ensures status: \old(is_piece(overlay)) ? \result.status == HANDLE_OK :
        \old(list_status(overlay)) == HANDLE_INVALID ? \result.status == HANDLE_INVALID :
        \result.status == HANDLE_OK || \result.status == HANDLE_NO_SPACE;
    ensures placed: \result.status == HANDLE_OK ==> locked(\result.overlay) &&
        starts_at(\result.overlay, \result.data) &&
        (overlay != HANDLE_NONE ==> \result.overlay == overlay) &&
        (\result.must_load != 0 <==> !\old(is_piece(overlay))) &&
        Bytes[\result.overlay] == (\result.must_load != 0 ? bytes : \old(Bytes[overlay]));
    ensures marks_kept: \result.status == HANDLE_OK ==> Marks[\result.overlay] ==
        \old(overlay == HANDLE_NONE ? 0 :
            state_of(overlay) == HANDLE_PURGED ? tag_of(overlay) : Marks[overlay]);
    ensures only_purgeable_lost: others_kept_or_purged{Pre, Post}(\result.overlay);
    ensures locked_stay: locks_kept{Pre, Post};
    ensures contents_kept: pieces_kept{Pre, Post};
    ensures refusal_changes_nothing: \result.status != HANDLE_OK ==>
        \result.overlay == overlay && \result.data == \null && unchanged{Pre, Post}(heap); */
struct handle_overlay_result handle_overlay_open(struct handle_heap *heap, handle_id overlay,
                                                 size_t bytes);

/* Unlocks an overlay and makes it purgeable. Fails with HANDLE_INVALID or HANDLE_IS_PURGED. */
/*@ requires valid: handle_valid(heap);
    assigns HANDLE_STATE(heap);
    ensures stays_valid: handle_valid(heap);
    ensures status: \result == \old(piece_status(overlay));
    ensures set: \result == HANDLE_OK ==>
        movable(overlay) && purgeable(overlay) && same_size{Pre, Post}(overlay);
    ensures marks_kept: \result == HANDLE_OK ==> tag_of(overlay) == \old(tag_of(overlay));
    ensures sizes_kept: others_kept{Pre, Post}(overlay);
    ensures locked_stay: locked_stay{Pre, Post};
    ensures contents_kept: pieces_kept{Pre, Post};
    ensures refusal_changes_nothing: \result != HANDLE_OK ==> unchanged{Pre, Post}(heap); */
enum handle_status handle_overlay_close(struct handle_heap *heap, handle_id overlay);

#endif
