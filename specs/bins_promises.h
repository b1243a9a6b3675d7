/* The words in which the bins heap makes its promises. A predicate with {Before, After} compares
 * two moments; contracts give it {Pre, Post}, the start and the end of the call. */
#ifndef HEAPPROOF_BINS_PROMISES_H
#define HEAPPROOF_BINS_PROMISES_H

#include "arena_words.h"
#include "bins_state.h"

/* WP keeps bytes and cells apart, so a caller has to be told that both change. */
#define BINS_MEMORY(top) BINS_CELLS(top), BINS_BYTES(top), HeapWatchedByte
#define BINS_ARENA(arena, bytes)                                                                   \
    first_cell(arena)[0 .. 2 * arena_words(arena, bytes) - 1],                                     \
        ((char *)(arena))[0 .. (bytes) - 1], HeapWatched, HeapWatchedByte, HeapBytes, Heap, Base,  \
        Last, BINS_TILES

/* All that a request may assign, the caller's bytes apart. */
#define BINS_REQUEST(heap)                                                                         \
    BINS_CELLS(Last), BINS_TILES, Chosen, (heap)->used, (heap)->peak, (heap)->refusals
#define BINS_STATE(heap) BINS_REQUEST(heap), BINS_BYTES(Last), HeapWatchedByte

#define NO_TILE (-1)

/* Sizes and memory. */
/*@
// A request that no heap could serve needs BINS_MAX_WORDS, which no block has.
logic integer need_of(integer bytes) =
    bytes >= (BINS_MAX_WORDS - 2) * BINS_WORD_BYTES ? BINS_MAX_WORDS :
    bytes <= 4 ? BINS_MIN_BLOCK : (bytes + 11) / BINS_WORD_BYTES;
logic integer bytes_held(integer b) = Given[b] * BINS_WORD_BYTES - 4;
logic integer product_of(integer count, integer size) = \min(count * size, SIZE_MAX);

logic integer base_for(integer words, integer reach) =
    (bin_of(\max(words, \min(reach / BINS_WORD_BYTES, BINS_MAX_WORDS - 1))) + 3) / 2;
logic integer init_verdict(integer words, integer reach) =
    words >= BINS_MAX_WORDS ? BINS_OUT_OF_REACH :
    words < base_for(words, reach) + BINS_MIN_BLOCK ? BINS_TOO_SMALL : BINS_OK;

// An arena that is refused for its size need not exist.
predicate arena_exists(void *arena, integer bytes, integer reach) =
    init_verdict(arena_words(arena, bytes), reach) == BINS_OK ==>
        \valid((char *)arena + (0 .. bytes - 1));
predicate arena_as_it_was{Before, After}(void *arena) =
    \forall integer i; \at(first_cell(arena)[i], After) == \at(first_cell(arena)[i], Before);

// The heap starts at the arena's first aligned byte, and ends inside the arena.
predicate fills(void *arena, integer bytes) = Heap == first_cell(arena) &&
    HeapBytes == (char *)arena + arena_skip(arena) && same_memory(Heap, HeapBytes) &&
    tile_address(0) == address(arena) + arena_skip(arena) &&
    tile_address(0) % BINS_WORD_BYTES == 0 && Last == arena_words(arena, bytes) &&
    tile_address(Last) <= address(arena) + bytes;

predicate is_new(struct bins_heap *heap) =
    Spare[Base] == Last - Base && Newest[Bin[Base]] == Base &&
    (\forall integer b; !is_busy(b) && (is_spare(b) ==> b == Base)) &&
    heap->used == 0 && heap->peak == 0 && heap->refusals == 0 && heap->hooks == \null;

// The words of the heap at which added memory starts and ends.
logic integer added_start(void *memory) =
    (address(memory) + arena_skip(memory) - cells_address(Heap)) / BINS_WORD_BYTES;
logic integer added_end(void *memory, integer bytes) =
    added_start(memory) + arena_words(memory, bytes);
logic integer add_verdict(void *memory, integer bytes) =
    arena_words(memory, bytes) < 3 ? BINS_TOO_SMALL :
    address(memory) + arena_skip(memory) < tile_address(Last) ? BINS_NOT_ABOVE :
    added_end(memory, bytes) >= BINS_MAX_WORDS ||
        bin_of(added_end(memory, bytes)) >= 2 * Base - 1 ? BINS_OUT_OF_REACH : BINS_OK;
logic integer top_after(void *memory, integer bytes) =
    add_verdict(memory, bytes) == BINS_OK ? added_end(memory, bytes) : Last;

// WP knows one array of cells, so what a fence spans counts as part of it.
predicate spans_to(struct bins_heap *heap, integer top) =
    \valid(&BINS_CELLS(top)) && \separated(heap, &BINS_BYTES(top)) &&
    hooks_apart(heap->hooks, heap, top);

// The words from `start` on are spare, and any between them and the old top are a fence.
predicate took_in{Before, After}(integer start) = \let top = \at(Last, Before);
    \let from = start == top ? top - spare_below{Before}(top) : start + 1;
    \at(is_spare(from) && from + Spare[from] == Last && Given[top] == 0 &&
        Busy[top] == (start == top ? 0 : from - top), After);
*/

/* Pointers. */
/*@
// The tile whose payload `pointer` would be, or 0 if it points at no word.
logic integer tile_at(void *pointer) = \let offset = address(pointer) - cells_address(Heap);
    offset >= 0 && offset % BINS_WORD_BYTES == 0 ? offset / BINS_WORD_BYTES : 0;
predicate could_be_tile(integer b) = Base <= b <= Last - BINS_MIN_BLOCK;
predicate points_to_given(void *pointer) = pointer != \null && is_given(tile_at(pointer)) &&
    address(pointer) == tile_address(tile_at(pointer));

logic integer verdict_on(void *pointer) = pointer == \null ? BINS_OK :
    !(Base <= tile_at(pointer) <= Last - BINS_MIN_BLOCK) ? BINS_WILD_POINTER :
    Given[tile_at(pointer)] != 0 ? BINS_OK : BINS_NOT_IN_USE;

// The size that the header of word `b` gives, or 0 if no such header can stand there.
logic integer size_in(integer value) = value < BINS_LIVE ? value :
    (value - (value < BINS_FENCE ? BINS_LIVE : BINS_FENCE)) / 2;
logic integer extent(integer b) = \let size = size_in(header(b));
    b == Last ? (header(b) >= BINS_FENCE && size == 1 ? 1 : 0) :
    BINS_MIN_BLOCK <= size <= Last - b ? size : 0;

predicate looks_above_busy(integer b) = extent(b) != 0 &&
    (header(b) < BINS_LIVE ? footer(b + header(b)) == header(b) : header(b) % 2 == 0);
predicate looks_above_spare(integer b) =
    BINS_MIN_BLOCK <= footer(b) <= b - Base && header(b - footer(b)) == footer(b);
predicate looks_given(integer b) = could_be_tile(b) && BINS_LIVE <= header(b) < BINS_FENCE &&
    extent(b) != 0 && looks_above_busy(b + extent(b)) &&
    (header(b) % 2 != 0 ==> looks_above_spare(b));

// Any pointer will do, unless a live block's header and its neighbours' cells have been faked.
predicate unforged(void *pointer) = looks_given(tile_at(pointer)) ==> is_given(tile_at(pointer));
*/

/* Choosing a block. A `step` is an alignment in words. */
/*@
predicate own_bin_serves(integer size) = \let b = Newest[bin_of(size)]; b != 0 && Spare[b] >= size;
predicate bins_empty(integer from, integer to) =
    \forall integer c; from <= c < to ==> Newest[c] == 0;

predicate is_choice(integer b, integer size) = is_spare(b) && Spare[b] >= size &&
    Newest[Bin[b]] == b && (own_bin_serves(size) ? Bin[b] == bin_of(size) :
        Bin[b] > bin_of(size) && bins_empty(bin_of(size) + 1, Bin[b]));
predicate no_choice(integer size) = size > Last ||
    (!own_bin_serves(size) && bins_empty(bin_of(size) + 1, BINS_BIN_LIMIT));

// No free block is an eighth larger than `size`. Under BINS_EXACT_SIZES, none is as large.
predicate no_ample_block(integer size) = \forall integer b; is_spare(b) ==>
    8 * Spare[b] < 9 * size && (size < BINS_EXACT_SIZES ==> Spare[b] < size);

predicate found_no_room(integer size) = no_choice(size) && no_ample_block(size);

predicate is_alignment(integer n) = n % BINS_WORD_BYTES != 0 ? n == 1 || n == 2 || n == 4 :
    n != 0 && (n & (n - 1)) == 0;
logic integer step_of(integer alignment) =
    alignment < BINS_WORD_BYTES ? 1 : alignment / BINS_WORD_BYTES;
logic integer with_slack(integer size, integer step) = step == 1 ? size : size + step + 1;

// The fewest words, none or enough for a block, that align the payload of tile `b`.
logic integer lead_past(integer past, integer step) =
    past == 0 ? 0 : step - past < BINS_MIN_BLOCK ? 2 * step - past : step - past;
logic integer lead_of(integer b, integer step) =
    step == 1 ? 0 : lead_past((tile_address(0) / BINS_WORD_BYTES + b) % step, step);

// What a block gets of `room` words when it needs `size`.
logic integer cut_of(integer room, integer size) = room - size >= BINS_MIN_BLOCK ? size : room;

predicate was_spare{Before, After}(integer b) = \forall integer u; \at(is_busy(u), Before) ==>
    u + \at(Busy[u], Before) <= b || b + \at(Busy[b], After) <= u;

// Tile `b` was cut from the block that the policy names, after its lead.
predicate took_choice{Before, After}(integer b, integer size, integer step) =
    \let from = \at(Chosen, After);
    \at(is_choice(from, with_slack(size, step)) && b == from + lead_of(from, step), Before);
predicate cut_to_size{Before, After}(integer b, integer size) = \let from = \at(Chosen, After);
    \at(Given[b], After) == cut_of(from + \at(Spare[from], Before) - b, size);
predicate cut_from_choice{Before, After}(integer b, integer size, integer step) =
    was_spare{Before, After}(b) && took_choice{Before, After}(b, size, step) &&
    cut_to_size{Before, After}(b, size);

// If tile `b` is spare, it is newer than any other, except perhaps tile `but`.
predicate is_latest(integer b, integer but) = Spare[b] != 0 ==>
    \forall integer a; in_range(a) && a != b && a != but ==> Recency[a] < Recency[b];
predicate ages_kept{Before, After}(integer x, integer y) = \forall integer a, b;
    0 <= a < BINS_MAX_WORDS && 0 <= b < BINS_MAX_WORDS && a != x && a != y && b != x && b != y ==>
        (\at(Recency[a] < Recency[b], Before) <==> \at(Recency[a] < Recency[b], After));

// What was left below and above tile `b` is newest, and the rest are in the order that they had.
predicate leftovers_are_newest{Before, After}(integer b) = \let above = b + \at(Busy[b], After);
    \at(is_latest(above, NO_TILE) && is_latest(Chosen, above), After) &&
    ages_kept{Before, After}(\at(Chosen, After), above);
*/

/* Results. */
/*@
// The pointer is the payload of a live block, on a word, inside the heap and large enough.
predicate serves(void *pointer, integer bytes) = \let b = tile_at(pointer);
    points_to_given(pointer) && Base <= b && b + Busy[b] <= Last && bytes_held(b) >= bytes;

predicate in_payload(integer b, integer i) = 2 * b <= i < 2 * (b + Busy[b]) - 1;
predicate is_zeroed(integer b) = \forall integer i; in_payload(b, i) ==> Heap[i] == 0;

predicate clear_of_busy(integer b) = \forall integer u;
    is_busy(u) && u != b ==> u + Busy[u] <= b || b + Busy[b] <= u;

// Every live block and fence but `a` and `b` is of the kind and the size that it was.
predicate busy_kept{Before, After}(integer a, integer b) = \forall integer u;
    in_range(u) && u != a && u != b ==> \at(Busy[u], After) == \at(Busy[u], Before) &&
        \at(Given[u], After) == \at(Given[u], Before);

// Every cell that is in the same live block or fence at both moments has kept its value.
predicate payloads_kept{Before, After} = \forall integer b, i;
    in_range(b) && in_payload{Before}(b, i) && in_payload{After}(b, i) ==>
        \at(Heap[i], After) == \at(Heap[i], Before);
predicate payloads_kept_but{Before, After}(integer changed) = \forall integer b, i;
    in_range(b) && b != changed && in_payload{After}(b, i) ==>
        \at(Heap[i], After) == \at(Heap[i], Before);

// Tile `to` starts with what tile `from` held, as far as both reach.
predicate starts_with{Before, After}(integer from, integer to) = \forall integer i;
    in_payload{After}(to, i) && in_payload{Before}(from, i + 2 * (from - to)) ==>
        \at(Heap[i], After) == \at(Heap[i + 2 * (from - to)], Before);

// The header can no longer be taken for a live block's, so a second release will be reported.
predicate is_gone(integer b) = Busy[b] == 0 && Given[b] == 0 && header(b) < BINS_LIVE;

// Tile `b` and its spare neighbours have become one spare tile.
predicate melted{Before, After}(integer b) =
    \let start = b - spare_below{Before}(b); \let end = b + \at(Busy[b], Before);
    is_spare{After}(start) && start + \at(Spare[start], After) == end + \at(Spare[end], Before);
predicate became_newest{Before, After}(integer b) =
    is_latest{After}(b, NO_TILE) && ages_kept{Before, After}(b, NO_TILE);

predicate as_it_was{Before, After} = \at(Last, After) == \at(Last, Before) &&
    (\forall integer i; \at(Heap[i], After) == \at(Heap[i], Before)) &&
    busy_kept{Before, After}(NO_TILE, NO_TILE) &&
    \forall integer b; in_range(b) ==> \at(Spare[b], After) == \at(Spare[b], Before) &&
        \at(Recency[b], After) == \at(Recency[b], Before);

predicate has_room_in_place(void *pointer, integer size) = \let b = tile_at(pointer);
    pointer != \null && verdict_on(pointer) == BINS_OK && Busy[b] + Spare[b + Busy[b]] >= size;
predicate recut{Before, After}(integer b, integer size) =
    \at(0 <= Busy[b] - size < BINS_MIN_BLOCK, Before) ? as_it_was{Before, After} :
    \at(Given[b], After) == \at(cut_of(Busy[b] + Spare[b + Busy[b]], size), Before) &&
    became_newest{Before, After}(b + \at(Busy[b], After));

predicate peak_covers{Before, After}(struct bins_heap *heap, integer extra) =
    \at(heap->peak, After) == \max(\at(heap->peak, Before), \at(heap->used, After) + extra);
// The words that a resize held twice for a moment.
logic integer held_twice(void *from, void *to) =
    from == \null || to == \null || tile_at(from) == tile_at(to) ? 0 : Busy[tile_at(from)];
predicate refusals_grow{Before, After}(struct bins_heap *heap, integer by) =
    \at(heap->refusals, After) == \min(\at(heap->refusals, Before) + by, INT32_MAX);

predicate took_lock_once{Before, After}(struct bins_heap *heap) = has_lock{Before}(heap) ?
    \at(LockTurns, After) == ONE_MORE(\at(LockTurns, Before)) :
    \at(LockTurns, After) == \at(LockTurns, Before);
predicate told{Before, After}(struct bins_heap *heap, void *pointer, integer status) =
    status != BINS_OK && \at(heap->hooks != \null && heap->hooks->on_misuse != \null, Before) ?
        \at(Misuses, After) == ONE_MORE(\at(Misuses, Before)) &&
            \at(MisuseHeard == status && MisuseAt == pointer, After) :
        \at(Misuses, After) == \at(Misuses, Before);
*/

/* Reports. */
/*@
predicate is_largest_spare(integer size) = (\forall integer b; is_spare(b) ==> Spare[b] <= size) &&
    (size == 0 || \exists integer b; is_spare(b) && Spare[b] == size);

predicate sums_up(struct bins_statistics statistics, struct bins_heap *heap) =
    statistics.used == given_words * BINS_WORD_BYTES &&
    statistics.free == (Last - Base - busy_words) * BINS_WORD_BYTES &&
    statistics.peak == heap->peak * BINS_WORD_BYTES && statistics.refusals == heap->refusals &&
    \exists integer size; is_largest_spare(size) &&
        statistics.largest_free == size * BINS_WORD_BYTES;

logic integer tiles_below(integer w) =
    w <= 0 ? 0 : tiles_below(w - 1) + (Spare[w - 1] != 0 || Busy[w - 1] != 0 ? 1 : 0);
logic integer kind_of(integer b) =
    Spare[b] != 0 ? BINS_FREE_BLOCK : Given[b] != 0 ? BINS_LIVE_BLOCK : BINS_FENCE_BLOCK;
predicate shows(struct bins_span *span, integer b) =
    span->block == b && span->size == tile_size(b) && span->kind == kind_of(b);

// Each tile under `end` is in `spans` at its place from the lowest, if there is such an entry.
predicate shows_tiles(struct bins_span *spans, integer capacity, integer end) = \forall integer b;
    is_tile(b) && b < end && tiles_below(b) < capacity ==> shows(spans + tiles_below(b), b);
*/

#endif
