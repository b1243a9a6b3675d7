/* What a boundary-tag heap is, for the prover: a few ghost arrays, and rules that tie them to each
 * other and to the arena. They describe the one heap being reasoned about; no code is compiled.
 *
 * No rule says "the neighbour of a block is a block" or "the next of a member is a member": a
 * prover would follow such a rule for ever. `Owner` and `At` say the same, but only when asked. */
#ifndef HEAPPROOF_TAG_STATE_H
#define HEAPPROOF_TAG_STATE_H

#include "counting.h"
#include "folding.h"

/*@ ghost
    heap_cell *Cells;                      // word 0
    char *Arena;                           // the same, as the caller's bytes
    uint32_t Watched;                      // one of those bytes, and
    char WatchedByte;                      // its value: see bytes_unwritten
    uint32_t Top;                          // the upper boundary's word

    uint32_t Live[TAG_MAX_WORDS];          // the size of the live block that starts here, or 0
    uint32_t Free[TAG_MAX_WORDS];          // the size of the free block that starts here, or 0
    uint32_t Owner[TAG_MAX_WORDS];         // the block that holds this word
    uint64_t LiveBelow[TAG_MAX_WORDS + 1]; // the running total of Live

    uint32_t Length;                       // free blocks on the list
    uint32_t Place[TAG_MAX_WORDS];         // of a block on the list, from 1; the boundary's is 0
    uint32_t At[TAG_MAX_WORDS];            // the block at this place
    uint32_t Next[TAG_MAX_WORDS];
    uint32_t Previous[TAG_MAX_WORDS];

    // Inside a call, one run of words may belong to no block. Merging and splitting are then only
    // taking blocks into this gap and cutting blocks from it. Between calls it is empty.
    uint32_t GapStart, GapEnd;

    uint32_t Taken;                        // the free block that the latest request was cut from
    uint32_t Reports;                      // how often the misuse handler has run,
    enum tag_status Reported;              // what it last heard,
    const void *ReportedAt;                // and of which pointer

    bool HasLock;                          // this kind of heap has lock hooks
    bool Locked;                           // between the lock hook and the unlock hook
*/

/* Groups for `assigns` clauses. */
#define TAG_CELLS(top) Cells[0 .. 2 * (top) + 1]
#define TAG_BYTES(top) Arena[0 .. TAG_WORD_BYTES * ((top) + 1) - 1]
#define TAG_PAYLOAD(b) Cells[2 * (b) + 2 .. 2 * ((b) + Live[b]) - 3]
#define TAG_REPORT Reports, Reported, ReportedAt
#define TAG_GAP GapStart, GapEnd
#define TAG_ORDER Length, Place[..], At[..]
#define TAG_LIST TAG_ORDER, Free[..], Next[..], Previous[..], Owner[..], TAG_GAP
#define TAG_BLOCKS TAG_LIST, Live[..], LiveBelow[..]

/* Blocks. */
/*@
predicate is_word(integer w) = 0 <= w < TAG_MAX_WORDS;
predicate is_live(integer b) = is_word(b) && Live[b] != 0;
predicate is_free(integer b) = is_word(b) && Free[b] != 0;
logic integer size_of(integer b) = Live[b] + Free[b];
predicate is_block(integer b) = is_live(b) || is_free(b);

predicate no_gap = GapStart == GapEnd;
predicate in_gap(integer w) = GapStart <= w < GapEnd;

predicate blocks_inside = Top < TAG_MAX_WORDS &&
    (no_gap || TAG_FIRST_BLOCK <= GapStart < GapEnd <= Top) &&
    \forall integer b; is_block(b) ==>
        (Live[b] == 0 || Free[b] == 0) && size_of(b) >= TAG_MIN_BLOCK &&
        TAG_FIRST_BLOCK <= b && b + size_of(b) <= Top &&
        (no_gap || b + size_of(b) <= GapStart || GapEnd <= b);

// Blocks never overlap, and two free blocks do not even touch.
predicate blocks_apart = \forall integer a, b; is_block(a) && is_block(b) && a < b ==>
    a + size_of(a) <= b && (a + size_of(a) == b ==> Free[a] == 0 || Free[b] == 0);

predicate blocks_cover = \forall integer w; TAG_FIRST_BLOCK <= w < Top && !in_gap(w) ==>
    is_block(Owner[w]) && Owner[w] <= w < Owner[w] + size_of(Owner[w]);

predicate tiling_rules = blocks_inside && blocks_apart && blocks_cover;
predicate tiled = FOLDED(1, tiling_rules);

predicate running_total = LiveBelow[0] == 0 &&
    \forall integer w; 0 <= w < TAG_MAX_WORDS ==> LiveBelow[w + 1] == LiveBelow[w] + Live[w];
predicate totalled = FOLDED(4, running_total);
logic integer live_words = LiveBelow[TAG_MAX_WORDS];

// The size of the free block that ends just below the edge `w`, or 0.
logic integer free_below(integer w) = w > TAG_FIRST_BLOCK ? Free[Owner[w - 1]] : 0;
predicate is_edge(integer w) = TAG_FIRST_BLOCK <= w <= Top &&
    \forall integer b; is_block(b) ==> w <= b || b + size_of(b) <= w;
predicate no_block_starts_in(integer from, integer to) =
    \forall integer w; from <= w < to ==> Live[w] == 0 && Free[w] == 0;
predicate no_free_block_ends_at(integer w) = \forall integer b; is_free(b) ==> b + Free[b] != w;
*/

/* The list. Its members are, by definition, exactly the free blocks and the lower boundary. */
/*@
predicate listed(integer b) = b == 0 || is_free(b);
logic integer place_after(integer place) = place == Length ? 0 : place + 1;

predicate placed_once = Length < TAG_MAX_WORDS && Place[0] == 0 && At[0] == 0 && Free[0] == 0 &&
    (\forall integer b; listed(b) ==> 0 <= Place[b] <= Length && At[Place[b]] == b) &&
    (\forall integer k; 0 <= k <= Length ==> listed(At[k]) && Place[At[k]] == k);

predicate chained = \forall integer a, b;
    listed(a) && listed(b) && Place[b] == place_after(Place[a]) ==>
    Next[a] == b && Previous[b] == a;

predicate ordered = FOLDED(2, placed_once && chained);

// How many steps forward lead from one member to another.
logic integer distance(integer from, integer to) =
    Place[to] - Place[from] + (Place[to] < Place[from] ? Length + 1 : 0);
*/

/* The arena: the table in tag_heap.h. */
/*@
logic integer tag(integer w) = Cells[2 * w];
logic integer link(integer w) = Cells[2 * w + 1];

predicate arena_usable = TAG_MIN_WORDS <= Top + 1 <= TAG_MAX_WORDS && \valid(&TAG_CELLS(Top));

predicate sealed(integer b, integer size) = tag(b) == size && link(b) == TAG_SEAL + b &&
    tag(b + size - 1) == size && link(b + size - 1) == TAG_LAST_SEAL + b;

predicate boundaries_stored = tag(0) == TAG_FIRST_BLOCK && tag(1) == TAG_FIRST_BLOCK &&
    tag(Top) == 1 && link(Top) == TAG_SEAL + Top;
predicate live_tags_stored = \forall integer b; is_live(b) ==> sealed(b, Live[b]);
predicate free_tags_stored = \forall integer b; is_free(b) ==>
    tag(b) == TAG_FREE + Free[b] && tag(b + Free[b] - 1) == TAG_FREE + Free[b];
predicate links_stored = \forall integer b; listed(b) ==>
    link(b) == Next[b] && link(b + 1) == Previous[b];

predicate storage_rules = boundaries_stored && live_tags_stored && free_tags_stored && links_stored;
predicate stored = FOLDED(3, storage_rules);

// Holds after every step inside a call.
predicate consistent = arena_usable && tiled && ordered && stored;
*/

/* The control structure. */

/*@
// WP would not see a caller's write of bytes change the cells. So the invariant holds one byte of
// the arena fixed, and a caller, who is not told which, can write none.
predicate bytes_unwritten = Watched < TAG_WORD_BYTES * (Top + 1) && Arena[Watched] == WatchedByte;

predicate may_read = HasLock != 0 ==> Locked != 0;
predicate may_report = HasLock != 0 ==> Locked == 0;
*/

/* Stands for any misuse handler. One that aborts ends the program, and with it all promises. */
/*@ requires is_misuse: status >= TAG_WILD_POINTER;
    requires unlocked: may_report;
    assigns TAG_REPORT;
    ensures heard: Reports == ONE_MORE(\old(Reports)) && Reported == status &&
        ReportedAt == pointer; */
void tag_any_misuse_handler(void *context, enum tag_status status, const void *pointer);

/*@
logic integer word_address(integer w) = cells_address(Cells) + TAG_WORD_BYTES * w;

predicate is_word_address(integer at) = at >= 0 && FOLDED(5, at % TAG_WORD_BYTES == 0);

// All that the walker needs. It says nothing of what the arena holds.
predicate controls(struct tag_heap *heap) = \valid(heap) && heap->cells == Cells &&
    heap->top == Top && heap->refusals >= 0 &&
    is_word_address(cells_address(Cells)) &&
    (heap->on_misuse == \null || heap->on_misuse == tag_any_misuse_handler);

predicate counts(struct tag_heap *heap) = totalled && heap->used == live_words &&
    heap->used <= Top - TAG_FIRST_BLOCK && heap->used <= heap->peak <= TAG_MAX_WORDS;

// The invariant: it holds between calls.
predicate well_formed(struct tag_heap *heap) = consistent && no_gap && counts(heap);
*/

#endif
