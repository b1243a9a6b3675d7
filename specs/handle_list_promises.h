/* The words in which handle_lists.h makes its promises. */
#ifndef HEAPPROOF_HANDLE_LIST_PROMISES_H
#define HEAPPROOF_HANDLE_LIST_PROMISES_H

/*@
logic integer list_status(integer list) = list == HANDLE_NONE ? HANDLE_OK : piece_status(list);
logic integer take_status(integer list, integer index) =
    list_status(list) != HANDLE_OK ? list_status(list) :
    index >= length(list) ? HANDLE_OUT_OF_RANGE : resize_status(list);
predicate put_status(integer list, integer index, integer status) =
    index < length(list) ? status == HANDLE_OK :
    list == HANDLE_NONE || movable(list) ? status == HANDLE_OK || status == HANDLE_NO_SPACE :
    status == resize_status(list);

// The size of an array that ends at `index`.
logic integer bytes_through(integer index) =
    index < SIZE_MAX / HANDLE_ITEM_BYTES ? (index + 1) * HANDLE_ITEM_BYTES : SIZE_MAX;
predicate no_room_to_put(integer list, integer index) = list == HANDLE_NONE ?
    no_room_for_new(words_of(bytes_through(index))) : no_room_to_resize(list, bytes_through(index));
predicate no_room_to_load(integer overlay, integer bytes) = overlay == HANDLE_NONE ?
    no_room_for_new(words_of(bytes)) :
    no_room(table, words_of(bytes), words_of(bytes), HANDLE_NONE);

// A list keeps its lock, its tag and whether it is purgeable. A new one has none of these.
predicate marks_kept{Before, After}(integer old, integer list) = old == HANDLE_NONE ?
    \at(State[list] == HANDLE_MOVABLE && Marks[list] == 0, After) :
    \at(State[list], After) == \at(State[old], Before) &&
    \at(Marks[list], After) == \at(Marks[old], Before);

predicate none_before(integer list, integer index, integer value) =
    \forall integer i; 0 <= i < index ==> item(list, i) != value;
predicate is_first(integer list, integer index, integer value) =
    0 <= index < length(list) && item(list, index) == value && none_before(list, index, value);

predicate all_zero(integer list, integer from, integer to) =
    \forall integer i; from <= i < to ==> item(list, i) == 0;
predicate was_put{Before, After}(integer old, integer list, integer index, integer value) =
    (old == HANDLE_NONE ? !is_handle{Before}(list) : list == old) && is_piece{After}(list) &&
    length{After}(list) == \max(length{Before}(old), index + 1) &&
    marks_kept{Before, After}(old, list) &&
    item{After}(list, index) == value && all_zero{After}(list, length{Before}(old), index);

predicate moved_down{Before, After}(integer list, integer from, integer to) =
    \forall integer i; from <= i < to ==> item{After}(list, i) == item{Before}(list, i + 1);
predicate was_taken{Before, After}(integer list, integer index, struct handle_list_result result) =
    result.item == item{Before}(list, index) && (length{Before}(list) == 1 ?
        result.list == HANDLE_NONE && !is_handle{After}(list) :
        result.list == list && movable{After}(list) &&
        length{After}(list) == length{Before}(list) - 1 &&
        moved_down{Before, After}(list, index, length{After}(list)));

predicate locks_kept{Before, After} = \forall integer h;
    locked{Before}(h) ==> locked{After}(h) && \at(Start[h], After) == \at(Start[h], Before);

predicate only_list_changed{Before, After}(integer list, integer from) =
    others_kept{Before, After}(list) && locked_stay{Before, After} &&
    other_items_kept{Before, After}(list, from, length{Before}(list));
*/

#endif
