/* What a handle heap is, for the prover: a ghost array for each fact about a handle, and three
 * groups of rules. They describe the one heap being reasoned about; no code is compiled. */
#ifndef HEAPPROOF_HANDLE_STATE_H
#define HEAPPROOF_HANDLE_STATE_H

#include "counting.h"
#include "folding.h"
#include "hook_state.h"

/*@ ghost
    heap_cell *HandleCells;           // word 0
    char *HandleArena;                // the same, as the caller's bytes
    uint32_t HandleWatched;           // one of those bytes, and
    char HandleWatchedByte;           // its value: see no_byte_written
    uint32_t Total;                   // words in the heap
    uint32_t Count;                   // entries in the table

    uint32_t State[HANDLE_MAX_WORDS]; // HANDLE_RELEASED beyond the table
    uint32_t Start[HANDLE_MAX_WORDS];
    uint32_t Words[HANDLE_MAX_WORDS];
    uint32_t Bytes[HANDLE_MAX_WORDS];
    uint32_t Marks[HANDLE_MAX_WORDS];

    uint32_t Run;                     // the ceiling of the run that the latest request went to
    bool Held;                        // between the call of the lock hook and of the unlock hook
    uint32_t HandleTurns;             // how often the lock has been taken
*/

/* Groups for `assigns` clauses. */
#define HANDLE_CELLS HandleCells[0 .. 2 * Total - 1]
// WP keeps bytes and cells apart, so a caller has to be told that both change.
#define HANDLE_MEMORY \
    HANDLE_CELLS, HandleArena[0 .. HANDLE_WORD_BYTES * Total - 1], HandleWatchedByte
#define HANDLE_PLACE HandleArena, HandleCells, HandleWatched, HandleWatchedByte, Total
#define HANDLE_ENTRY(h) State[h], Start[h], Words[h], Bytes[h], Marks[h]
#define HANDLE_ENTRIES HANDLE_ENTRY(..)
#define HANDLE_LOCK Held, HandleTurns, HOOK_STATE
#define HANDLE_STATE(heap) \
    HANDLE_MEMORY, HANDLE_ENTRIES, Count, (heap)->count, (heap)->latest, Run, HANDLE_LOCK

/* Handles. */
/*@
predicate is_number(integer h) = 0 < h < HANDLE_MAX_WORDS;
predicate is_handle(integer h) = is_number(h) && State[h] != HANDLE_RELEASED;
predicate is_piece(integer h) = is_number(h) && State[h] >= HANDLE_MOVABLE;
predicate movable(integer h) = is_number(h) && State[h] == HANDLE_MOVABLE;
predicate locked(integer h) = is_number(h) && State[h] == HANDLE_LOCKED;
predicate purgeable(integer h) = Marks[h] >= HANDLE_PURGEABLE;
logic integer tag_of(integer h) = Marks[h] % HANDLE_PURGEABLE;

// The first word of the table.
logic integer table = Total - HANDLE_ENTRY_WORDS * Count;

// A request that no heap could serve needs more words than any heap has.
logic integer words_of(integer bytes) = bytes == 0 ? 1 :
    bytes > HANDLE_MAX_WORDS * HANDLE_WORD_BYTES ? HANDLE_MAX_WORDS + 1 :
    (bytes - 1) / HANDLE_WORD_BYTES + 1;

logic integer item(integer h, integer i) = HandleCells[2 * Start[h] + i];
*/

/* First, pieces lie below the table and apart. */
/*@
predicate lies_inside(integer h) =
    0 <= State[h] <= HANDLE_LOCKED && (h > Count ==> State[h] == HANDLE_RELEASED) &&
    0 <= Bytes[h] <= Words[h] * HANDLE_WORD_BYTES &&
    (State[h] >= HANDLE_MOVABLE ? Start[h] >= 0 && Words[h] > 0 && Start[h] + Words[h] <= table :
        Start[h] == 0 && Words[h] == 0);
predicate pieces_inside = \forall integer h; is_number(h) ==> lies_inside(h);

predicate pieces_apart = \forall integer a, b; is_piece(a) && is_piece(b) && a != b ==>
    Start[a] + Words[a] <= Start[b] || Start[b] + Words[b] <= Start[a];

predicate laid_out = pieces_inside && pieces_apart;
*/

/* Second, every movable piece rests on the bottom or on another piece. A prover would follow that
 * rule down the heap for ever, so it speaks only of a piece that has been `asked` about. Inside a
 * call, the piece that starts at one word may hang in the air. */
/*@
predicate supported(integer w) =
    w == 0 || \exists integer h; is_piece(h) && Start[h] + Words[h] == w;
predicate asked(integer h) = 0 < h <= HANDLE_MAX_WORDS;
predicate rests(integer h, integer loose) = movable(h) && Start[h] != loose ==> supported(Start[h]);
predicate packed_but(integer loose) = \forall integer h; asked(h) ==> rests(h, loose);
predicate packed = packed_but(0);
*/

/* Third, the table in the arena is as handle_types.h shows it. */
/*@
logic integer field(integer h, integer k) = HandleCells[2 * (Total - HANDLE_ENTRY_WORDS * h) + k];

predicate agree(integer state, integer words, integer bytes, integer marks) =
    words == (state >= HANDLE_MOVABLE ? words_of(bytes) : 0) &&
    0 <= marks < (state == HANDLE_RELEASED ? 1 : 2 * HANDLE_PURGEABLE);

predicate entries_stored = \forall integer h; 0 < h <= Count ==>
    field(h, 0) == Start[h] && field(h, 1) == Bytes[h] && field(h, 2) == State[h] &&
    field(h, 3) == Marks[h] && agree(State[h], Words[h], Bytes[h], Marks[h]);
predicate recorded = FOLDED(1, entries_stored);

// The ghost arrays only repeat the table. Whatever the arena holds, some arrays do.
predicate sized(integer h) = Words[h] == (State[h] >= HANDLE_MOVABLE ? words_of(Bytes[h]) : 0);
predicate mirrored = FOLDED(4, \forall integer h; is_number(h) ==> sized(h) && (h <= Count ?
    field(h, 0) == Start[h] && field(h, 1) == Bytes[h] && field(h, 2) == State[h] &&
    field(h, 3) == Marks[h] : State[h] == HANDLE_RELEASED && Start[h] == 0 && Bytes[h] == 0));
*/

/* The control structure. */

/* These stand for any lock hooks. The proof follows one thread; the lock makes that enough. */
/*@ requires never_nested: !Held;
    assigns Held, HOOK_STATE;
    ensures held: Held; */
void handle_any_lock_hook(void *context);

/*@ requires balanced: Held;
    assigns Held, HOOK_STATE;
    ensures returned: !Held; */
void handle_any_unlock_hook(void *context);

/*@
predicate is_lock_hook(handle_lock_hook *hook) = hook == \null || hook == handle_any_lock_hook;
predicate is_unlock_hook(handle_lock_hook *hook) = hook == \null || hook == handle_any_unlock_hook;
predicate held_once{Before, After} =
    FOLDED(7, \at(HandleTurns, After) == ONE_MORE(\at(HandleTurns, Before)));

predicate heap_usable = HANDLE_MIN_WORDS <= Total <= HANDLE_MAX_WORDS && \valid(&HANDLE_CELLS) &&
    Count >= 0 && table >= 0;

// All that the walker needs. It says nothing of what the arena holds.
predicate intact(struct handle_heap *heap) = \valid(heap) && heap_usable &&
    heap->cells == HandleCells && heap->words == Total && heap->count == Count &&
    heap->latest >= 0 && is_lock_hook(heap->lock) && is_unlock_hook(heap->unlock);

// These hold between the steps of a call. Every step needs one of them, and so needs the lock.
predicate controls(struct handle_heap *heap) = intact(heap) && Held;
predicate readable(struct handle_heap *heap) = controls(heap) && recorded && laid_out;
predicate consistent(struct handle_heap *heap) = readable(heap) && packed;

predicate table_is_tight(struct handle_heap *heap) =
    (Count == 0 || State[Count] != HANDLE_RELEASED) &&
    (heap->latest == 0 || (heap->latest <= Count && State[heap->latest] == HANDLE_RELEASED));

predicate well_formed(struct handle_heap *heap) =
    intact(heap) && recorded && laid_out && packed && table_is_tight(heap);

// WP would not see a caller's write of bytes change the cells. So the invariant holds one byte of
// the arena fixed, and a caller, who is not told which, can write none.
predicate no_byte_written =
    HandleWatched < HANDLE_WORD_BYTES * Total && HandleArena[HandleWatched] == HandleWatchedByte;

// The invariant: it holds between calls.
predicate handle_valid(struct handle_heap *heap) = well_formed(heap) && no_byte_written && !Held;
*/

#endif
