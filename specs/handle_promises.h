/* The words in which the handle heap makes its promises. A predicate with {Before, After} compares
 * two moments; contracts give it {Pre, Post}, the start and the end of the call. */
#ifndef HEAPPROOF_HANDLE_PROMISES_H
#define HEAPPROOF_HANDLE_PROMISES_H

#include "arena_words.h"
#include "handle_state.h"

/* Arenas. */
/*@
logic integer address_at(integer w) = cells_address(HandleCells) + HANDLE_WORD_BYTES * w;
logic integer arena_verdict(integer words) = words < HANDLE_MIN_WORDS ? HANDLE_ARENA_TOO_SMALL :
    words > HANDLE_MAX_WORDS ? HANDLE_ARENA_TOO_LARGE : HANDLE_OK;

// An arena that is refused for its size need not exist.
predicate arena_offered(void *arena, integer bytes) =
    arena_verdict(arena_words(arena, bytes)) == HANDLE_OK ==>
        \valid((char *)arena + (0 .. bytes - 1));

// The heap starts at the arena's first aligned byte, and ends inside the arena.
predicate lies_within(void *arena, integer bytes) = HandleCells == first_cell(arena) &&
    HandleArena == (char *)arena + arena_skip(arena) &&
    address_at(0) == address(arena) + arena_skip(arena) &&
    address_at(0) % HANDLE_WORD_BYTES == 0 && Total == arena_words(arena, bytes) &&
    address_at(Total) <= address(arena) + bytes;

predicate is_empty = Count == 0 && \forall integer h; !is_handle(h);
*/

/* Statuses and results. */
/*@
logic integer length(integer h) = 0 < h < HANDLE_MAX_WORDS ? Bytes[h] / HANDLE_ITEM_BYTES : 0;

logic integer state_of(integer h) = 0 < h < HANDLE_MAX_WORDS ? State[h] : HANDLE_RELEASED;

logic integer handle_status_of(integer h) =
    state_of(h) == HANDLE_RELEASED ? HANDLE_INVALID : HANDLE_OK;
logic integer piece_status(integer h) =
    state_of(h) == HANDLE_PURGED ? HANDLE_IS_PURGED : handle_status_of(h);
logic integer release_status(integer h) =
    state_of(h) == HANDLE_LOCKED ? HANDLE_IS_LOCKED : handle_status_of(h);
logic integer resize_status(integer h) =
    state_of(h) == HANDLE_LOCKED ? HANDLE_IS_LOCKED : piece_status(h);
logic integer refill_status(integer h) =
    state_of(h) >= HANDLE_MOVABLE ? HANDLE_NOT_PURGED : handle_status_of(h);
logic integer item_status(integer h, integer i) =
    state_of(h) >= HANDLE_MOVABLE && i >= length(h) ? HANDLE_OUT_OF_RANGE : piece_status(h);

predicate failed(struct handle_result result, integer status) =
    result.status == status && result.value == 0;

// The piece lies between the bottom and the table, and is as large as was asked.
predicate holds(integer h, integer bytes) = movable(h) && Bytes[h] == bytes &&
    Words[h] == words_of(bytes) && bytes <= Words[h] * HANDLE_WORD_BYTES &&
    0 <= Start[h] && Start[h] + Words[h] <= table;

predicate starts_at(integer h, void *pointer) =
    is_piece(h) && address(pointer) == address_at(Start[h]);

predicate describes(struct handle_info info, integer h) =
    (is_piece(h) ? starts_at(h, info.data) && info.bytes == Bytes[h] :
        info.data == \null && info.bytes == 0) &&
    (is_handle(h) ? info.state == State[h] && info.tag == tag_of(h) &&
        (info.purgeable != 0 <==> purgeable(h)) :
        info.state == HANDLE_RELEASED && info.tag == 0 && info.purgeable == 0);
*/

/* Runs and their room. A run is named by its ceiling. */
/*@
predicate nothing_locked = \forall integer h; !locked(h);
predicate is_topmost(integer h) = \forall integer g; is_piece(g) ==> Start[g] <= Start[h];

predicate is_last_under(integer h, integer c) =
    Start[h] < c && \forall integer g; is_piece(g) && Start[g] < c ==> Start[g] <= Start[h];

predicate is_ceiling(integer c) = c == table || \exists integer h; locked(h) && Start[h] == c;
predicate in_run(integer h, integer c) = movable(h) && Start[h] < c &&
    \forall integer g; locked(g) ==> Start[g] < Start[h] || c <= Start[g];

// The `words` words under the ceiling are free.
predicate clear(integer c, integer words) = words <= c &&
    \forall integer h; is_piece(h) && Start[h] < c ==> Start[h] + Words[h] + words <= c;
predicate is_gap(integer c, integer words) = words >= 0 && clear(c, words) && !clear(c, words + 1);

// The run starts at `floor`: the end of the highest locked piece under its ceiling, or the bottom.
predicate is_floor(integer floor, integer c) =
    (\forall integer h; locked(h) && Start[h] < c ==> Start[h] + Words[h] <= floor) &&
    (floor == 0 || \exists integer h; locked(h) && Start[h] < c && Start[h] + Words[h] == floor);

// The words that purging a run would free, among the handles up to `n` other than `spared`.
logic integer purgeable_words(integer n, integer floor, integer c, integer spared) = n <= 0 ? 0 :
    purgeable_words(n - 1, floor, c, spared) + (State[n] == HANDLE_MOVABLE && n != spared &&
        Marks[n] >= HANDLE_PURGEABLE && floor <= Start[n] < c ? Words[n] : 0);

// The gap and the purgeable pieces of a run are together enough, or are not.
predicate can_free(integer c, integer words, integer spared) = FOLDED(2, \exists integer floor;
    is_floor(floor, c) && clear(c, words - purgeable_words(Count, floor, c, spared)));
predicate is_short(integer c, integer words, integer spared) = FOLDED(3, \exists integer floor;
    is_floor(floor, c) && !clear(c, words - purgeable_words(Count, floor, c, spared)));

// The home run is short of `at_home` words, and every other of `elsewhere`.
predicate no_room(integer home, integer at_home, integer elsewhere, integer spared) =
    is_short(home, at_home, spared) && (table != home ==> is_short(table, elsewhere, spared)) &&
    \forall integer h; locked(h) && Start[h] != home ==> is_short(Start[h], elsewhere, spared);
predicate no_gap_holds(integer home, integer at_home, integer elsewhere) =
    !clear(home, at_home) && (table != home ==> !clear(table, elsewhere)) &&
    \forall integer h; locked(h) && Start[h] != home ==> !clear(Start[h], elsewhere);

// Runs are tried in this order: home, the top one, and then by the handle of their ceiling.
predicate fails(integer c, integer words, integer spared, integer may_purge) =
    may_purge != 0 ? is_short(c, words, spared) : !clear(c, words);
predicate earlier_runs_fail(integer c, integer home, integer at_home, integer elsewhere,
                            integer spared, integer may_purge) =
    c == home || (fails(home, at_home, spared, may_purge) && (c == table ||
        ((table != home ==> fails(table, elsewhere, spared, may_purge)) &&
         \exists integer h; locked(h) && Start[h] == c && \forall integer g;
             locked(g) && g < h && Start[g] != home ==>
             fails(Start[g], elsewhere, spared, may_purge))));

// It is the first run whose gap holds the request, or else the first in which purging can help.
predicate is_first_run(integer c, integer home, integer at_home, integer elsewhere,
                       integer spared) = FOLDED(5, is_ceiling(c) &&
    (clear(c, c == home ? at_home : elsewhere) ?
        earlier_runs_fail(c, home, at_home, elsewhere, spared, 0) :
        no_gap_holds(home, at_home, elsewhere) &&
        earlier_runs_fail(c, home, at_home, elsewhere, spared, 1)));

// Piece `h` is in the run, whose gap and lower purgeable handles are together not enough.
predicate is_needed(integer h, integer c, integer words, integer spared) = FOLDED(6,
    in_run(h, c) && \exists integer floor; is_floor(floor, c) &&
        !clear(c, words - purgeable_words(h - 1, floor, c, spared)));

predicate table_is_full = \forall integer h; 0 < h <= Count ==> State[h] != HANDLE_RELEASED;
predicate top_gap_holds_new(integer words) =
    table_is_full ? clear(table, words + HANDLE_ENTRY_WORDS) : clear(table, words);
predicate is_next_handle(struct handle_heap *heap, integer h) =
    0 < h <= Count + 1 && State[h] == HANDLE_RELEASED && (heap->latest != 0 ? h == heap->latest :
        \forall integer g; 0 < g < h ==> State[g] != HANDLE_RELEASED);

predicate no_room_for_new(integer words) =
    !table_is_full ? no_room(table, words, words, HANDLE_NONE) :
    clear(table, HANDLE_ENTRY_WORDS) ?
        no_room(table, words + HANDLE_ENTRY_WORDS, words, HANDLE_NONE) :
        is_short(table, words + HANDLE_ENTRY_WORDS, HANDLE_NONE);

logic integer entry_words(integer h) = h > Count ? HANDLE_ENTRY_WORDS : 0;

// A new entry that has to be purged for keeps the piece in the top run.
predicate is_run_for_new(integer c, integer words, integer entry) =
    entry != 0 && !clear(table, entry) ? c == table :
    is_first_run(c, table, words + entry, words, HANDLE_NONE);
predicate is_run_for_resize(integer c, integer h, integer at_home, integer elsewhere) =
    \exists integer home;
        is_ceiling(home) && in_run(h, home) && is_first_run(c, home, at_home, elsewhere, h);

logic integer growth(integer h, integer bytes) = \max(0, words_of(bytes) - Words[h]);
predicate no_room_to_resize(integer h, integer bytes) = \exists integer home;
    is_ceiling(home) && in_run(h, home) && no_room(home, growth(h, bytes), words_of(bytes), h);
*/

/* What a call leaves alone. */
/*@
predicate same_size{Before, After}(integer h) =
    \at(Bytes[h], After) == \at(Bytes[h], Before) && \at(Words[h], After) == \at(Words[h], Before);
predicate same_place{Before, After}(integer h) =
    same_size{Before, After}(h) && \at(Start[h], After) == \at(Start[h], Before);
predicate kept{Before, After}(integer h) = same_size{Before, After}(h) &&
    \at(State[h], After) == \at(State[h], Before) && \at(Marks[h], After) == \at(Marks[h], Before);
predicate purged{Before, After}(integer h) = \at(movable(h) && purgeable(h), Before) &&
    \at(State[h], After) == HANDLE_PURGED && \at(Marks[h], After) == \at(Marks[h], Before);

// Every handle but `own` has its state, size and marks; or its place too; or else was purgeable.
predicate others_kept{Before, After}(integer own) =
    \forall integer h; is_number(h) && h != own ==> kept{Before, After}(h);
predicate others_untouched{Before, After}(integer own) = \forall integer h;
    is_number(h) && h != own ==> kept{Before, After}(h) && same_place{Before, After}(h);
predicate others_kept_or_purged{Before, After}(integer own) = \forall integer h;
    is_number(h) && h != own ==> kept{Before, After}(h) || purged{Before, After}(h);

// Only needed pieces were purged for these words, and none before one of a lower handle.
predicate purged_in_order{Before, After}(integer c, integer words, integer spared) =
    \forall integer h; movable{Before}(h) && \at(State[h], After) == HANDLE_PURGED ==>
        is_needed{Before}(h, c, words, spared) && \forall integer g;
            g < h && g != spared && \at(in_run(g, c) && purgeable(g), Before) ==>
            \at(State[g], After) == HANDLE_PURGED;
predicate purged_for_new{Before, After}(integer words, integer entry) = \let c = \at(Run, After);
    purged_in_order{Before, After}(c, c == table{Before} ? words + entry : words, HANDLE_NONE);
predicate purged_for_resize{Before, After}(integer h, integer bytes) = \let c = \at(Run, After);
    in_run{Before}(h, c) ? purged_in_order{Before, After}(c, growth{Before}(h, bytes), h) :
        purged_in_order{Before, After}(c, words_of(bytes), h);

predicate only_marks_changed{Before, After}(integer own) = others_untouched{Before, After}(own) &&
    (is_number(own) ==> same_place{Before, After}(own) &&
        \at(State[own], After) == \at(State[own], Before));

predicate locked_stay{Before, After} = \forall integer h;
    locked{After}(h) ==> \at(Start[h], After) == \at(Start[h], Before);

// So releasing the top piece moves nothing.
predicate earlier_stay{Before, After}(integer own) = \forall integer h;
    \at(is_piece(h) && (!is_piece(own) || Start[h] < Start[own]), Before) ==>
        \at(Start[h], After) == \at(Start[h], Before);

// Wherever a piece is now, every cell that it has at both moments has kept its value.
predicate has_cell(integer h, integer i) = is_piece(h) && 0 <= i < 2 * Words[h];
predicate pieces_kept{Before, After} = \forall integer h, i;
    has_cell{Before}(h, i) && has_cell{After}(h, i) ==> item{After}(h, i) == item{Before}(h, i);
predicate other_items_kept{Before, After}(integer own, integer from, integer to) =
    \forall integer h, i; has_cell{Before}(h, i) && has_cell{After}(h, i) &&
        !(h == own && from <= i < to) ==> item{After}(h, i) == item{Before}(h, i);

predicate unchanged{Before, After}(struct handle_heap *heap) =
    \at(Count, After) == \at(Count, Before) &&
    \at(heap->latest, After) == \at(heap->latest, Before) &&
    others_untouched{Before, After}(HANDLE_NONE) &&
    \forall integer i; \at(HandleCells[i], After) == \at(HandleCells[i], Before);
*/

/* Totals. */
/*@
logic integer handles_up_to(integer n) =
    n <= 0 ? 0 : handles_up_to(n - 1) + (State[n] != HANDLE_RELEASED ? 1 : 0);

// How many words under word `w` belong to the handles up to `n`.
logic integer words_under(integer n, integer w) =
    n <= 0 ? 0 : words_under(n - 1, w) + \max(0, \min(w - Start[n], Words[n]));
logic integer used_words = words_under(Count, table);

predicate reports_sound(struct handle_report report) = report.broken == HANDLE_SOUND &&
    report.free == (table - used_words) * HANDLE_WORD_BYTES &&
    report.used + report.free == Total * HANDLE_WORD_BYTES;
*/

#endif
