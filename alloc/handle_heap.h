/* The handle heap: pieces that move, behind handles that do not.
 * After W. B. Dress, "A FORTH Implementation of the Heap Data Structure for Memory Management".
 * handle_types.h has the memory layout, and handle_lists.h has lists, arrays and overlays.
 *
 * - Pieces grow up from the bottom of the arena, and the table of handles down from its top.
 * - Every piece that is not locked starts at the bottom or at the end of another piece. So with
 *   nothing locked there is one gap, under the table, and it is all of the free space.
 * - A locked piece never moves, and no piece slides past it. Locked pieces thus cut the heap into
 *   runs. Each run is packed downwards, and has one gap under its ceiling: a locked piece, or the
 *   table.
 * - A request tries the gap of its home run, then that of the top run, then those under locked
 *   pieces in the order of their handles. If none will do, it takes the first run, in the same
 *   order, in which purging makes enough room. There it purges the purgeable pieces that are not
 *   locked, from the lowest handle, and stops as soon as it fits.
 * - A call that does not give HANDLE_OK changes nothing, and so purges nothing.
 * - A released or invented handle gives HANDLE_INVALID. But handles are reused, at once: a stale
 *   copy of a reused handle names the new piece, and no call can tell.
 * - A pointer to a piece holds while the piece is locked, and otherwise until the next handle_new,
 *   handle_release, handle_resize, handle_refill or handle_unlock by anyone.
 *
 * Every call but handle_init needs a heap for which handle_init gave HANDLE_OK. Every call but
 * handle_init and handle_on_lock calls each lock hook exactly once.
 *
 * Each call has a contract, which is proved: `requires` is what the caller owes, `assigns` all that
 * the call may write, and `ensures` what holds when it returns. State[h], Start[h], Words[h] and
 * Bytes[h] describe handle h. specs/handle_state.h and specs/handle_promises.h define the rest. */
#ifndef HEAPPROOF_HANDLE_HEAP_H
#define HEAPPROOF_HANDLE_HEAP_H

#include "handle_types.h"

/* Makes an empty heap with no hooks. The arena may be misaligned and dirty, and is not written.
 * HANDLE_ARENA_TOO_SMALL: it is NULL or has under 3 whole words. _TOO_LARGE: over 2 GiB. */
/*@ requires heap: \valid(heap);
    requires arena: arena_offered(arena, bytes);
    requires apart: \separated(heap, (char *)arena + (0 .. bytes - 1));
    assigns *heap, HANDLE_PLACE, Count, HANDLE_ENTRIES, Held;
    ensures status: \result == arena_verdict(arena_words(arena, bytes));
    ensures valid: \result == HANDLE_OK ==> handle_valid(heap);
    ensures in_arena: \result == HANDLE_OK ==> lies_within(arena, bytes);
    ensures fresh: \result == HANDLE_OK ==> is_empty && heap->lock == \null &&
        heap->unlock == \null;
    ensures refusal_changes_nothing: \result != HANDLE_OK ==> *heap == \old(*heap); */
enum handle_status handle_init(struct handle_heap *heap, void *arena, size_t bytes);

/* Sets the hooks that keep several users apart, before the heap is shared. Either may be NULL. */
/*@ requires valid: handle_valid(heap);
    requires hooks: is_lock_hook(lock) && is_unlock_hook(unlock);
    assigns heap->lock, heap->unlock, heap->lock_context;
    ensures stays_valid: handle_valid(heap);
    ensures set: heap->lock == lock && heap->unlock == unlock && heap->lock_context == context; */
void handle_on_lock(struct handle_heap *heap, handle_lock_hook *lock, handle_lock_hook *unlock,
                    void *context);

/* RELEASE.HEAP: releases every handle, locked or not. It also mends a damaged arena. */
/*@ requires intact: intact(heap) && no_byte_written && !Held;
    assigns heap->count, heap->latest, Count, HANDLE_ENTRIES, HANDLE_LOCK;
    ensures valid: handle_valid(heap);
    ensures locked_once: held_once{Pre, Post};
    ensures fresh: is_empty; */
void handle_reset(struct handle_heap *heap);

/* FROM.HEAP: the result's value is a handle to a new piece, which is neither locked nor purgeable
 * and has tag 0. The home run is the top one.
 *
 * The handle is the latest released, if that is still in the table; else the lowest released; else
 * a new one. A new one takes 2 words of the top run, and if the gap there is less than that, no
 * other run is tried. Fails with HANDLE_NO_SPACE. */
/*@ requires valid: handle_valid(heap);
    assigns HANDLE_STATE(heap);
    ensures stays_valid: handle_valid(heap);
    ensures locked_once: held_once{Pre, Post};
    ensures status: \result.status == HANDLE_OK || failed(\result, HANDLE_NO_SPACE);
    ensures placed: \result.status == HANDLE_OK ==>
        holds(\result.value, bytes) && Marks[\result.value] == 0;
    ensures disjoint: pieces_apart;
    ensures compact: packed;
    ensures next_handle: \result.status == HANDLE_OK ==> is_next_handle{Pre}(heap, \result.value);
    ensures appended: \old(top_gap_holds_new(words_of(bytes))) ==>
        \result.status == HANDLE_OK && is_topmost(\result.value) &&
        others_untouched{Pre, Post}(\result.value);
    ensures first_run: \result.status == HANDLE_OK ==> is_last_under(\result.value, Run) &&
        is_run_for_new{Pre}(Run, words_of(bytes), entry_words{Pre}(\result.value));
    ensures purge_order: \result.status == HANDLE_OK ==>
        purged_for_new{Pre, Post}(words_of(bytes), entry_words{Pre}(\result.value));
    ensures only_purgeable_lost: others_kept_or_purged{Pre, Post}(\result.value);
    ensures locked_stay: locked_stay{Pre, Post};
    ensures contents_kept: pieces_kept{Pre, Post};
    ensures refused_only_when_short: \result.status == HANDLE_NO_SPACE ==>
        no_room_for_new{Pre}(words_of(bytes));
    ensures refusal_changes_nothing: \result.status != HANDLE_OK ==> unchanged{Pre, Post}(heap); */
struct handle_result handle_new(struct handle_heap *heap, size_t bytes);

/* TO.HEAP: the later pieces of the run slide down, and the table sheds the released handles at its
 * end. A purged handle can be released. Fails with HANDLE_INVALID or HANDLE_IS_LOCKED. */
/*@ requires valid: handle_valid(heap);
    assigns HANDLE_STATE(heap);
    ensures stays_valid: handle_valid(heap);
    ensures locked_once: held_once{Pre, Post};
    ensures status: \result == \old(release_status(handle));
    ensures released: \result == HANDLE_OK ==> !is_handle(handle) &&
        heap->latest == (handle <= Count ? handle : 0);
    ensures compact: packed;
    ensures earlier_stay: \result == HANDLE_OK ==> earlier_stay{Pre, Post}(handle);
    ensures sizes_kept: others_kept{Pre, Post}(handle);
    ensures locked_stay: locked_stay{Pre, Post};
    ensures contents_kept: pieces_kept{Pre, Post};
    ensures refusal_changes_nothing: \result != HANDLE_OK ==> unchanged{Pre, Post}(heap); */
enum handle_status handle_release(struct handle_heap *heap, handle_id handle);

/* RESIZE.HANDLE: keeps the handle, its marks, and the bytes that both sizes hold.
 *
 * The home run is the piece's own. There it needs room for its growth alone, and becomes the last
 * piece if it was not. In any other run it needs room for all of its new size. It is never purged
 * to make room for itself, and shrinking never lacks room.
 * Fails with HANDLE_INVALID, HANDLE_IS_PURGED, HANDLE_IS_LOCKED or HANDLE_NO_SPACE. */
/*@ requires valid: handle_valid(heap);
    assigns HANDLE_STATE(heap);
    ensures stays_valid: handle_valid(heap);
    ensures locked_once: held_once{Pre, Post};
    ensures status: \result == \old(resize_status(handle)) ||
        (\result == HANDLE_NO_SPACE && \old(movable(handle)));
    ensures placed: \result == HANDLE_OK ==>
        holds(handle, bytes) && Marks[handle] == \old(Marks[handle]);
    ensures disjoint: pieces_apart;
    ensures compact: packed;
    ensures growth_is_enough:
        \old(movable(handle) && nothing_locked && clear(table, growth(handle, bytes))) ==>
        \result == HANDLE_OK && is_topmost(handle) && others_kept{Pre, Post}(handle);
    ensures shrinks: \old(movable(handle) && bytes <= Bytes[handle]) ==>
        \result == HANDLE_OK && others_kept{Pre, Post}(handle);
    ensures first_run: \result == HANDLE_OK ==> is_last_under(handle, Run) &&
        is_run_for_resize{Pre}(Run, handle, \old(growth(handle, bytes)), words_of(bytes));
    ensures purge_order: \result == HANDLE_OK ==> purged_for_resize{Pre, Post}(handle, bytes);
    ensures only_purgeable_lost: others_kept_or_purged{Pre, Post}(handle);
    ensures locked_stay: locked_stay{Pre, Post};
    ensures contents_kept: pieces_kept{Pre, Post};
    ensures refused_only_when_short: \result == HANDLE_NO_SPACE ==>
        no_room_to_resize{Pre}(handle, bytes);
    ensures latest_kept: heap->latest == \old(heap->latest);
    ensures refusal_changes_nothing: \result != HANDLE_OK ==> unchanged{Pre, Post}(heap); */
enum handle_status handle_resize(struct handle_heap *heap, handle_id handle, size_t bytes);

/* Gives a purged handle a new piece, as handle_new would. It keeps its tag, and is no longer
 * purgeable. Fails with HANDLE_INVALID, HANDLE_NOT_PURGED or HANDLE_NO_SPACE. */
/*@ requires valid: handle_valid(heap);
    assigns HANDLE_STATE(heap);
    ensures stays_valid: handle_valid(heap);
    ensures locked_once: held_once{Pre, Post};
    ensures status: \result == \old(refill_status(handle)) ||
        (\result == HANDLE_NO_SPACE && \old(refill_status(handle)) == HANDLE_OK);
    ensures placed: \result == HANDLE_OK ==>
        holds(handle, bytes) && Marks[handle] == \old(tag_of(handle));
    ensures disjoint: pieces_apart;
    ensures compact: packed;
    ensures appended: \old(refill_status(handle) == HANDLE_OK && clear(table, words_of(bytes))) ==>
        \result == HANDLE_OK && is_topmost(handle) && others_untouched{Pre, Post}(handle);
    ensures first_run: \result == HANDLE_OK ==>
        is_last_under(handle, Run) && is_run_for_new{Pre}(Run, words_of(bytes), 0);
    ensures purge_order: \result == HANDLE_OK ==> purged_for_new{Pre, Post}(words_of(bytes), 0);
    ensures only_purgeable_lost: others_kept_or_purged{Pre, Post}(handle);
    ensures locked_stay: locked_stay{Pre, Post};
    ensures contents_kept: pieces_kept{Pre, Post};
    ensures refused_only_when_short: \result == HANDLE_NO_SPACE ==>
        \old(no_room(table, words_of(bytes), words_of(bytes), HANDLE_NONE));
    ensures latest_kept: heap->latest == \old(heap->latest);
    ensures refusal_changes_nothing: \result != HANDLE_OK ==> unchanged{Pre, Post}(heap); */
enum handle_status handle_refill(struct handle_heap *heap, handle_id handle, size_t bytes);

/* Holds a piece where it is: until handle_unlock it is not moved, purged, resized or released.
 * Locks do not nest. Fails with HANDLE_INVALID or HANDLE_IS_PURGED. */
/*@ requires valid: handle_valid(heap);
    assigns HANDLE_STATE(heap);
    ensures stays_valid: handle_valid(heap);
    ensures locked_once: held_once{Pre, Post};
    ensures status: \result == \old(piece_status(handle));
    ensures set: \result == HANDLE_OK ==> locked(handle) && same_place{Pre, Post}(handle) &&
        Marks[handle] == \old(Marks[handle]);
    ensures sizes_kept: others_untouched{Pre, Post}(handle);
    ensures contents_kept: pieces_kept{Pre, Post};
    ensures latest_kept: heap->latest == \old(heap->latest);
    ensures refusal_changes_nothing: \result != HANDLE_OK ==> unchanged{Pre, Post}(heap); */
enum handle_status handle_lock(struct handle_heap *heap, handle_id handle);

/* Lets a piece move. It and the run above it slide down at once over any gap below.
 * Fails with HANDLE_INVALID or HANDLE_IS_PURGED. */
/*@ requires valid: handle_valid(heap);
    assigns HANDLE_STATE(heap);
    ensures stays_valid: handle_valid(heap);
    ensures locked_once: held_once{Pre, Post};
    ensures status: \result == \old(piece_status(handle));
    ensures set: \result == HANDLE_OK ==> movable(handle) && same_size{Pre, Post}(handle) &&
        Marks[handle] == \old(Marks[handle]);
    ensures compact: packed;
    ensures sizes_kept: others_kept{Pre, Post}(handle);
    ensures locked_stay: locked_stay{Pre, Post};
    ensures contents_kept: pieces_kept{Pre, Post};
    ensures latest_kept: heap->latest == \old(heap->latest);
    ensures refusal_changes_nothing: \result != HANDLE_OK ==> unchanged{Pre, Post}(heap); */
enum handle_status handle_unlock(struct handle_heap *heap, handle_id handle);

/* Says whether a request that lacks room may take the piece away. Its handle then stays, as
 * HANDLE_PURGED, until it is refilled or released. Fails with HANDLE_INVALID. */
/*@ requires valid: handle_valid(heap);
    assigns HANDLE_STATE(heap);
    ensures stays_valid: handle_valid(heap);
    ensures locked_once: held_once{Pre, Post};
    ensures status: \result == \old(handle_status_of(handle));
    ensures set: \result == HANDLE_OK ==> (purgeable(handle) <==> may_purge) &&
        tag_of(handle) == \old(tag_of(handle));
    ensures sizes_kept: only_marks_changed{Pre, Post}(handle);
    ensures contents_kept: pieces_kept{Pre, Post};
    ensures latest_kept: heap->latest == \old(heap->latest);
    ensures refusal_changes_nothing: \result != HANDLE_OK ==> unchanged{Pre, Post}(heap); */
enum handle_status handle_set_purgeable(struct handle_heap *heap, handle_id handle, bool may_purge);

/* Sets the byte that a handle keeps for the caller's own marks. Fails with HANDLE_INVALID. */
/*@ requires valid: handle_valid(heap);
    assigns HANDLE_STATE(heap);
    ensures stays_valid: handle_valid(heap);
    ensures locked_once: held_once{Pre, Post};
    ensures status: \result == \old(handle_status_of(handle));
    ensures set: \result == HANDLE_OK ==> tag_of(handle) == tag &&
        (purgeable(handle) <==> \old(purgeable(handle)));
    ensures sizes_kept: only_marks_changed{Pre, Post}(handle);
    ensures contents_kept: pieces_kept{Pre, Post};
    ensures latest_kept: heap->latest == \old(heap->latest);
    ensures refusal_changes_nothing: \result != HANDLE_OK ==> unchanged{Pre, Post}(heap); */
enum handle_status handle_set_tag(struct handle_heap *heap, handle_id handle, uint8_t tag);

/* Reads 32-bit item `index` of a piece, in a way that another user's compaction cannot upset.
 * Fails with HANDLE_INVALID, HANDLE_IS_PURGED or HANDLE_OUT_OF_RANGE. */
/*@ requires valid: handle_valid(heap);
    assigns HANDLE_LOCK;
    ensures stays_valid: handle_valid(heap);
    ensures locked_once: held_once{Pre, Post};
    ensures status: \result.status == item_status(handle, index);
    ensures reads_back: \result.value == (\result.status == HANDLE_OK ? item(handle, index) : 0); */
struct handle_result handle_load(const struct handle_heap *heap, handle_id handle, size_t index);

/* Writes it, likewise. */
/*@ requires valid: handle_valid(heap);
    assigns HANDLE_MEMORY, HANDLE_LOCK;
    ensures stays_valid: handle_valid(heap);
    ensures locked_once: held_once{Pre, Post};
    ensures status: \result == item_status(handle, index);
    ensures stored: \result == HANDLE_OK ==> item(handle, index) == value;
    ensures contents_kept: other_items_kept{Pre, Post}(handle, index, index + 1);
    ensures refusal_changes_nothing: \result != HANDLE_OK ==> unchanged{Pre, Post}(heap); */
enum handle_status handle_store(struct handle_heap *heap, handle_id handle, size_t index,
                                uint32_t value);

/* ?HANDLE, HANDLE.SIZE and the pointer at once. What is no handle gives HANDLE_RELEASED and 0s. */
/*@ requires valid: handle_valid(heap);
    assigns HANDLE_LOCK;
    ensures stays_valid: handle_valid(heap);
    ensures locked_once: held_once{Pre, Post};
    ensures describes: describes(\result, handle); */
struct handle_info handle_inspect(const struct handle_heap *heap, handle_id handle);

/* RECOVER.HANDLE: the handle of the piece that starts at `pointer`, or HANDLE_NONE. */
/*@ requires valid: handle_valid(heap);
    assigns HANDLE_LOCK;
    ensures stays_valid: handle_valid(heap);
    ensures locked_once: held_once{Pre, Post};
    ensures recovered: \result == HANDLE_NONE ? \forall integer h; !starts_at(h, pointer) :
        starts_at(\result, pointer); */
handle_id handle_recover(const struct handle_heap *heap, const void *pointer);

/* HEAP.SIZE: the bytes between the highest piece and the table. With nothing locked that is all of
 * the free space. A new handle takes 16 of them. */
/*@ requires valid: handle_valid(heap);
    assigns HANDLE_LOCK;
    ensures stays_valid: handle_valid(heap);
    ensures locked_once: held_once{Pre, Post};
    ensures gap: \result % HANDLE_WORD_BYTES == 0 && is_gap(table, \result / HANDLE_WORD_BYTES);
    ensures no_holes: nothing_locked ==> \result == (table - used_words) * HANDLE_WORD_BYTES; */
size_t handle_space(const struct handle_heap *heap);

/* HANDLES?: how many handles are in use, purged ones included. */
/*@ requires valid: handle_valid(heap);
    assigns HANDLE_LOCK;
    ensures stays_valid: handle_valid(heap);
    ensures locked_once: held_once{Pre, Post};
    ensures count: \result == handles_up_to(Count); */
size_t handle_count(const struct handle_heap *heap);

/* .HANDLES: the lowest handle in use above `after`, or HANDLE_NONE. Start from HANDLE_NONE. */
/*@ requires valid: handle_valid(heap);
    assigns HANDLE_LOCK;
    ensures stays_valid: handle_valid(heap);
    ensures locked_once: held_once{Pre, Post};
    ensures in_order: (\result == HANDLE_NONE || (\result > after && is_handle(\result))) &&
        \forall integer h; h > after && is_handle(h) ==> HANDLE_NONE < \result <= h; */
handle_id handle_next(const struct handle_heap *heap, handle_id after);

/* Checks every entry, and every pair of pieces, and returns the totals or the first broken rule.
 * It ends and stays inside the heap whatever the arena holds, and accepts nothing ill formed. */
/*@ requires intact: intact(heap) && !Held;
    assigns HANDLE_LOCK;
    ensures lock_returned: !Held;
    ensures locked_once: held_once{Pre, Post};
    ensures accepts_well_formed: \old(handle_valid(heap)) ==> reports_sound(\result);
    ensures rejects_ill_formed: mirrored && \result.broken == HANDLE_SOUND ==> well_formed(heap); */
struct handle_report handle_check(const struct handle_heap *heap);

#endif
