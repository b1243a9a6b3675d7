/* What a bins heap is, for the prover: a few ghost arrays, and rules that tie them to each other
 * and to the arena. They describe the one heap being reasoned about; no code is compiled.
 *
 * A tile is any block. It is spare if it is free, and otherwise busy. A busy tile is given if it
 * is live, and otherwise a fence. */
#ifndef HEAPPROOF_BINS_STATE_H
#define HEAPPROOF_BINS_STATE_H

#include "bit_is_on.h"
#include "counting.h"
#include "folding.h"
#include "hook_state.h"

/*@ ghost
    heap_cell *Heap;                         // cell 0
    char *HeapBytes;                         // the same, as the caller's bytes
    uint32_t HeapWatched;                    // one of those bytes, and
    char HeapWatchedByte;                    // its value: see heap_bytes_unwritten
    uint32_t Base, Last;                     // the fields `first` and `top`

    uint32_t Spare[BINS_MAX_WORDS];          // the size of the spare tile that starts here, or 0
    uint32_t Busy[BINS_MAX_WORDS];           // of the busy tile, or 0
    uint32_t Given[BINS_MAX_WORDS];          // of the given tile, or 0
    uint32_t Home[BINS_MAX_WORDS];           // the tile that holds this word
    _Bool Mark[BINS_MAX_WORDS];              // a spare tile ends here
    uint64_t BusyBelow[BINS_MAX_WORDS + 1];  // the running total of Busy,
    uint64_t GivenBelow[BINS_MAX_WORDS + 1]; // and of Given

    uint32_t Bin[BINS_MAX_WORDS];            // of a spare tile
    uint32_t Older[BINS_MAX_WORDS];          // its neighbours in that bin, or 0
    uint32_t Newer[BINS_MAX_WORDS];
    uint32_t Recency[BINS_MAX_WORDS];        // higher where a spare tile was made later
    uint32_t Newest[BINS_BIN_LIMIT];         // of a bin, or 0
    uint32_t Bitmap[BINS_FIRST_BIN];

    // Inside a call, one run of words may belong to no tile. Merging and splitting are then only
    // taking tiles into this hole and cutting tiles from it. Between calls it is empty.
    uint32_t HoleStart, HoleEnd;

    uint32_t Chosen;                         // the spare tile that the latest request was cut from
    uint32_t Misuses;                        // how often the misuse handler has run,
    enum bins_status MisuseHeard;            // what it last heard,
    const void *MisuseAt;                    // and of which pointer
    _Bool InLock;                            // between the lock hook and the unlock hook
    uint32_t LockTurns;                      // how often the lock has been taken
*/

/* Groups for `assigns` clauses. */
#define BINS_CELLS(top) Heap[0 .. 2 * (top) - 1]
#define BINS_BYTES(top) HeapBytes[0 .. BINS_WORD_BYTES * (top) - 1]
#define BINS_PAYLOAD(b) Heap[2 * (b) .. 2 * ((b) + Busy[b]) - 2]
#define BINS_HOLE HoleStart, HoleEnd
#define BINS_TOTALS BusyBelow[..], GivenBelow[..]
#define BINS_LINKS Older[..], Newer[..], Newest[..]
#define BINS_LISTS BINS_LINKS, Bitmap[..], Bin[..], Recency[..]
#define BINS_SPARES BINS_LISTS, Spare[..], Home[..], Mark[..], BINS_HOLE
#define BINS_TILES BINS_SPARES, Busy[..], Given[..], BINS_TOTALS
#define BINS_REPORT Misuses, MisuseHeard, MisuseAt
#define BINS_LOCK InLock, LockTurns, HOOK_STATE

/* Tiles. */
/*@
predicate in_range(integer w) = 0 <= w < BINS_MAX_WORDS;
predicate is_spare(integer b) = in_range(b) && Spare[b] != 0;
predicate is_busy(integer b) = in_range(b) && Busy[b] != 0;
predicate is_given(integer b) = is_busy(b) && Given[b] == Busy[b];
predicate is_tile(integer b) = is_spare(b) || is_busy(b);
logic integer tile_size(integer b) = Spare[b] + Busy[b];

predicate no_hole = HoleStart == HoleEnd;
predicate in_hole(integer w) = HoleStart <= w < HoleEnd;

predicate tiles_inside = Last < BINS_MAX_WORDS && Base > 0 &&
    (no_hole || Base <= HoleStart < HoleEnd <= Last) &&
    \forall integer b; is_tile(b) ==>
        (Spare[b] == 0 || Busy[b] == 0) && tile_size(b) >= BINS_MIN_BLOCK &&
        Base <= b && b + tile_size(b) <= Last &&
        (no_hole || b + tile_size(b) <= HoleStart || HoleEnd <= b);

predicate tiles_apart = \forall integer a, b; 0 <= a < b < BINS_MAX_WORDS &&
    (Spare[b] != 0 || Busy[b] != 0) ==> a + Spare[a] + Busy[a] <= b;

predicate tiles_cover = \forall integer w; Base <= w < Last && !in_hole(w) ==>
    is_tile(Home[w]) && Home[w] <= w < Home[w] + tile_size(Home[w]);

// From these it follows that no two spare tiles touch.
predicate tiles_marked = Mark[Base] == 0 &&
    (\forall integer b; is_spare(b) ==> Mark[b] == 0 && Mark[b + Spare[b]] == 1) &&
    (\forall integer b; is_busy(b) ==> Mark[b + Busy[b]] == 0);

predicate given_are_busy = \forall integer b; in_range(b) ==> Given[b] == 0 || Given[b] == Busy[b];

predicate paving_rules = tiles_inside && tiles_apart && tiles_marked && given_are_busy;
predicate paved = FOLDED(11, paving_rules) && FOLDED(12, tiles_cover);

predicate totals_run(integer to) = BusyBelow[0] == 0 && GivenBelow[0] == 0 &&
    (\forall integer w; 0 <= w < to ==> BusyBelow[w + 1] == BusyBelow[w] + Busy[w]) &&
    (\forall integer w; 0 <= w < to ==> GivenBelow[w + 1] == GivenBelow[w] + Given[w]);
predicate summed = FOLDED(13, totals_run(BINS_MAX_WORDS));
logic integer busy_words = BusyBelow[BINS_MAX_WORDS];
logic integer given_words = GivenBelow[BINS_MAX_WORDS];

// The size of the spare tile that ends at the edge `w`, or 0.
logic integer spare_below(integer w) = Mark[w] != 0 ? Spare[Home[w - 1]] : 0;
predicate no_tile_starts_in(integer from, integer to) =
    \forall integer w; from <= w < to ==> Busy[w] == 0 && Spare[w] == 0 && Given[w] == 0;
*/

/* The sizes from 8 << s up to 16 << s, as a branch of bin_of. */
#define BINS_DOUBLING(s) size < (16 << s) ? 32 + 8 * s + size / (1 << s) :

/* Bins. */
/*@
logic integer bin_of(integer size) = size < BINS_EXACT_SIZES ? size + 6 :
    BINS_DOUBLING(2) BINS_DOUBLING(3) BINS_DOUBLING(4) BINS_DOUBLING(5) BINS_DOUBLING(6)
    BINS_DOUBLING(7) BINS_DOUBLING(8) BINS_DOUBLING(9) BINS_DOUBLING(10) BINS_DOUBLING(11)
    BINS_DOUBLING(12) BINS_DOUBLING(13) BINS_DOUBLING(14) BINS_DOUBLING(15) BINS_DOUBLING(16)
    BINS_DOUBLING(17) BINS_DOUBLING(18) BINS_DOUBLING(19) BINS_DOUBLING(20) BINS_DOUBLING(21)
    BINS_DOUBLING(22) BINS_DOUBLING(23) BINS_DOUBLING(24) 240;

predicate is_bin(integer c) = BINS_FIRST_BIN <= c < 2 * Base - 1 && c < BINS_BIN_LIMIT;

predicate sorting_rules = \forall integer b; is_spare(b) ==> Bin[b] == bin_of(Spare[b]);
predicate bins_suffice = FOLDED(14, bin_of(Last) < 2 * Base - 1);
predicate sorted = FOLDED(15, sorting_rules);

// Recency orders all words, so that it needs no counter that could run out.
predicate ranking_rules =
    (\forall integer a; 0 <= a < BINS_MAX_WORDS ==> Recency[a] < BINS_MAX_WORDS) &&
    \forall integer a, b; 0 <= a < BINS_MAX_WORDS && 0 <= b < BINS_MAX_WORDS && a != b ==>
        Recency[a] != Recency[b];
predicate ranked = FOLDED(16, ranking_rules);

predicate follows(integer a, integer b) = is_spare(a) && is_spare(b) && Bin[a] == Bin[b] &&
    Older[a] == b && Newer[b] == a && Recency[b] < Recency[a];
predicate is_linked(integer b) = is_bin(Bin[b]) && (Older[b] == 0 || follows(b, Older[b])) &&
    (Newer[b] == 0 ? Newest[Bin[b]] == b : follows(Newer[b], b));
predicate is_headed(integer c) = Newest[c] == 0 ||
    (is_bin(c) && is_spare(Newest[c]) && Bin[Newest[c]] == c && Newer[Newest[c]] == 0);

// A prover would follow the links for ever, so these rules speak only when looked at. As with
// FOLDED, some key always fits.
predicate looked_at(integer x, integer key) = 0 <= x <= key;
predicate linked = Spare[0] == 0 &&
    (\forall integer b, key; looked_at(b, key) && is_spare(b) ==> is_linked(b)) &&
    (\forall integer c, key; looked_at(c, key) && 0 <= c < BINS_BIN_LIMIT ==> is_headed(c));

// A bin's list misses none of its tiles.
predicate none_above_newest = \forall integer b; is_spare(b) ==>
    is_bin(Bin[b]) && Newest[Bin[b]] != 0 && Recency[b] <= Recency[Newest[Bin[b]]];
predicate none_skipped = \forall integer a, b;
    is_spare(a) && is_spare(b) && Bin[a] == Bin[b] && Recency[b] < Recency[a] ==>
        Older[a] != 0 && Recency[b] <= Recency[Older[a]];
predicate complete = FOLDED(17, none_above_newest && none_skipped);

predicate mapping_rules = \forall integer c; 0 <= c < BINS_BIN_LIMIT ==>
    (bit_is_on(Bitmap[c / 32], c % 32) <==> Newest[c] != 0);
predicate mapped = FOLDED(18, mapping_rules);

predicate queued = sorted && ranked && linked && complete;
*/

/* The arena: the table in bins_heap.h. */
/*@
logic integer header(integer b) = Heap[2 * b - 1];
logic integer footer(integer end) = Heap[2 * end - 2];
logic integer holder(integer b) = Newer[b] == 0 ? Bin[b] : 2 * Newer[b];

predicate heap_exists = BINS_FIRST_BIN < 2 * Base - 1 <= BINS_BIN_LIMIT &&
    Base + BINS_MIN_BLOCK <= Last < BINS_MAX_WORDS && \valid(&BINS_CELLS(Last));

predicate busy_written = header(Last) == BINS_FENCE + 2 + Mark[Last] &&
    \forall integer b; is_busy(b) ==>
        header(b) == (Given[b] != 0 ? BINS_LIVE : BINS_FENCE) + 2 * Busy[b] + Mark[b];
predicate spare_written = \forall integer b; is_spare(b) ==>
    header(b) == Spare[b] && footer(b + Spare[b]) == Spare[b];
predicate links_written = \forall integer b; is_spare(b) ==>
    Heap[2 * b] == Older[b] && Heap[2 * b + 1] == holder(b);
predicate bins_written = \forall integer c; is_bin(c) ==> Heap[c] == Newest[c];
predicate bitmap_written = \forall integer k; 0 <= k < BINS_FIRST_BIN ==> Heap[k] == Bitmap[k];

predicate writing_rules =
    busy_written && spare_written && links_written && bins_written && bitmap_written;
predicate written = FOLDED(19, writing_rules);

// Holds after every step inside a call.
predicate coherent = heap_exists && bins_suffice && paved && queued && mapped && written;
*/

/* These stand for any hooks. The proof follows one thread; the lock makes that enough. A handler
 * that aborts ends the program, and with it all promises. */
/*@ requires never_nested: !InLock;
    assigns InLock, HOOK_STATE;
    ensures locked: InLock; */
void bins_any_lock_hook(void *context);

/*@ requires balanced: InLock;
    assigns InLock, HOOK_STATE;
    ensures unlocked: !InLock; */
void bins_any_unlock_hook(void *context);

/*@ requires is_misuse: status >= BINS_WILD_POINTER;
    requires unlocked: !InLock;
    assigns BINS_REPORT;
    ensures heard: Misuses == ONE_MORE(\old(Misuses)) && MisuseHeard == status &&
        MisuseAt == pointer; */
void bins_any_misuse_handler(void *context, enum bins_status status, const void *pointer);

/* The control structure. */
/*@
// WP would not see a caller's write of bytes change the cells. So the invariant holds one byte of
// the arena fixed, and a caller, who is not told which, can write none.
predicate heap_bytes_unwritten =
    HeapWatched < BINS_WORD_BYTES * Last && HeapBytes[HeapWatched] == HeapWatchedByte;

logic integer tile_address(integer b) = cells_address(Heap) + BINS_WORD_BYTES * b;
predicate on_word(integer at) = at >= 0 && FOLDED(20, at % BINS_WORD_BYTES == 0);

predicate are_hooks(struct bins_hooks *hooks) = hooks == \null || (\valid_read(hooks) &&
    (hooks->lock == \null ? hooks->unlock == \null :
        hooks->lock == bins_any_lock_hook && hooks->unlock == bins_any_unlock_hook) &&
    (hooks->on_misuse == \null || hooks->on_misuse == bins_any_misuse_handler));
predicate hooks_apart(struct bins_hooks *hooks, struct bins_heap *heap, integer top) =
    hooks == \null || (\separated(hooks, heap) && \separated(hooks, &BINS_BYTES(top)));
predicate has_lock(struct bins_heap *heap) = heap->hooks != \null && heap->hooks->lock != \null;
predicate guarded(struct bins_heap *heap) = InLock != 0 <==> has_lock(heap);

predicate steers(struct bins_heap *heap) = \valid(heap) && heap->cells == Heap &&
    heap->first == Base && heap->top == Last && on_word(cells_address(Heap));

predicate keeps_count(struct bins_heap *heap) = summed && heap->used == given_words &&
    heap->fenced == busy_words - given_words + 1 && given_words <= busy_words <= Last - Base &&
    0 <= heap->used <= heap->peak <= BINS_MAX_WORDS;

predicate at_rest(struct bins_heap *heap) = coherent && no_hole && keeps_count(heap);

// All that the walker needs. It says nothing of what the arena holds.
predicate bins_controls(struct bins_heap *heap) = steers(heap) && heap_exists &&
    are_hooks(heap->hooks) && hooks_apart(heap->hooks, heap, Last) && heap->refusals >= 0 &&
    \separated(heap, &BINS_BYTES(Last));

// The invariant: it holds between calls.
predicate bins_valid(struct bins_heap *heap) =
    bins_controls(heap) && at_rest(heap) && heap_bytes_unwritten;
*/

#endif
