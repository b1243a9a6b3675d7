/* The words in which the boundary-tag heaps make their promises. A predicate with {Before, After}
 * compares two moments; contracts give it {Pre, Post}, the start and the end of the call. */
#ifndef HEAPPROOF_TAG_PROMISES_H
#define HEAPPROOF_TAG_PROMISES_H

#include "arena_words.h"
#include "tag_state.h"

/* WP keeps bytes and cells apart, so a caller has to be told that both change. */
#define TAG_MEMORY(top) TAG_CELLS(top), TAG_BYTES(top), WatchedByte
#define TAG_ARENA(arena, bytes)                                                                    \
    first_cell(arena)[0 .. 2 * arena_words(arena, bytes) - 1],                                     \
        ((char *)(arena))[0 .. (bytes) - 1], Watched, WatchedByte

/* All that a call may assign, in a heap whose upper boundary ends up no higher than `top`. */
#define TAG_STATE(heap, top) \
    TAG_MEMORY(top), TAG_BLOCKS, Taken, (heap).used, (heap).peak, (heap).refusals

#define NO_BLOCK (-1)

/* Sizes and pointers. */
/*@
// A request that no heap could serve needs TAG_MAX_WORDS, which no block has.
logic integer words_for(integer bytes) =
    bytes > (TAG_MAX_WORDS - 2) * TAG_WORD_BYTES ? TAG_MAX_WORDS :
    bytes == 0 ? TAG_MIN_BLOCK : (bytes - 1) / TAG_WORD_BYTES + TAG_MIN_BLOCK;
logic integer usable_bytes(integer b) = (Live[b] - 2) * TAG_WORD_BYTES;
logic integer array_size(integer count, integer size) = \min(count * size, SIZE_MAX);

logic integer arena_status(integer words) = words < TAG_MIN_WORDS ? TAG_ARENA_TOO_SMALL :
    words > TAG_MAX_WORDS ? TAG_ARENA_TOO_LARGE : TAG_OK;

// An arena that is refused for its size need not exist.
predicate arena_given(void *arena, integer bytes) =
    arena_status(arena_words(arena, bytes)) == TAG_OK ==> \valid((char *)arena + (0 .. bytes - 1));
predicate untouched{Before, After}(void *arena) =
    \forall integer i; \at(first_cell(arena)[i], After) == \at(first_cell(arena)[i], Before);

// The heap starts at the arena's first aligned byte, and ends inside the arena.
predicate lies_in(void *arena, integer bytes) = Cells == first_cell(arena) &&
    Arena == (char *)arena + arena_skip(arena) && same_memory(Cells, Arena) &&
    word_address(0) == address(arena) + arena_skip(arena) &&
    word_address(0) % TAG_WORD_BYTES == 0 && Top + 1 == arena_words(arena, bytes) &&
    word_address(Top + 1) <= address(arena) + bytes;

predicate is_fresh(struct tag_heap *heap) = Free[TAG_FIRST_BLOCK] == Top - TAG_FIRST_BLOCK &&
    (\forall integer b; !is_live(b) && (is_free(b) ==> b == TAG_FIRST_BLOCK)) &&
    heap->used == 0 && heap->peak == 0 && heap->refusals == 0 && heap->on_misuse == \null;

// The block whose payload `pointer` would be, or 0 if it points at no word just after a tag.
logic integer block_at(void *pointer) =
    \let offset = address(pointer) - word_address(1);
    offset % TAG_WORD_BYTES == 0 && offset >= TAG_FIRST_BLOCK * TAG_WORD_BYTES ?
        offset / TAG_WORD_BYTES : 0;
predicate could_be_block(integer b) = TAG_FIRST_BLOCK <= b <= Top - TAG_MIN_BLOCK;

logic integer block_status(integer b) =
    !(TAG_FIRST_BLOCK <= b <= Top - TAG_MIN_BLOCK) ? TAG_WILD_POINTER :
    Live[b] == 0 ? TAG_NOT_IN_USE : TAG_OK;
logic integer pointer_status(void *pointer) = block_status(block_at(pointer));

logic integer release_status(void *pointer) = pointer == \null ? TAG_OK : pointer_status(pointer);

// Any pointer will do, unless the four cells of a live block's tags have been faked around it.
predicate looks_live(integer b) =
    could_be_block(b) && TAG_MIN_BLOCK <= tag(b) <= Top - b && sealed(b, tag(b));
predicate not_forged(void *pointer) = looks_live(block_at(pointer)) ==> is_live(block_at(pointer));
*/

/* Choosing a block. A `step` is an alignment in words. */
/*@
predicate is_power_of_two(integer n) = n % TAG_WORD_BYTES != 0 ? n == 1 || n == 2 || n == 4 :
    n != 0 && (n & (n - 1)) == 0;
logic integer step_for(integer alignment) =
    alignment < TAG_WORD_BYTES ? 1 : alignment / TAG_WORD_BYTES;
predicate is_step(integer step) = 1 <= step <= SIZE_MAX / TAG_WORD_BYTES;

predicate is_request(integer size, integer step) =
    TAG_MIN_BLOCK <= size <= TAG_MAX_WORDS && is_step(step);

// The fewest words, none or enough for a block, that align the payload of block `b`.
logic integer padding_past(integer past, integer step) = past == 0 ? 0 :
    \min(step - past < TAG_MIN_BLOCK ? 2 * step - past : step - past, TAG_MAX_WORDS);
logic integer padding_of(integer b, integer step) =
    step == 1 ? 0 : padding_past((word_address(0) / TAG_WORD_BYTES + b + 1) % step, step);

predicate on_step(integer b, integer step) =
    FOLDED(6, (word_address(0) / TAG_WORD_BYTES + b + 1) % step == 0);

// An exact heap leaves no surplus in a block, so the surplus must make a block of its own.
predicate room_for(integer room, integer size, integer exact) =
    room == size || room >= size + (exact != 0 ? TAG_MIN_BLOCK : 0);
predicate fits(integer b, integer size, integer step, integer exact) =
    is_free(b) && room_for(Free[b], padding_of(b, step) + size, exact);

predicate nothing_fits(integer size, integer step, integer exact) =
    \forall integer b; !fits(b, size, step, exact);
predicate first_fit_from(integer start, integer b, integer size, integer step, integer exact) =
    fits(b, size, step, exact) &&
    \forall integer a; fits(a, size, step, exact) ==> distance(start, b) <= distance(start, a);
*/

/* Results. */
/*@
predicate served(struct tag_result result) = result.status == TAG_OK;
predicate failed(struct tag_result result, integer status) =
    result.status == status && result.block == \null;

// The pointer is the payload of a live block, on a word, between the boundaries and large enough.
predicate holds(void *pointer, integer bytes) = \let b = block_at(pointer);
    is_live(b) && address(pointer) == word_address(b + 1) &&
    TAG_FIRST_BLOCK <= b && b + Live[b] <= Top && usable_bytes(b) >= bytes;

predicate aligned_to(void *pointer, integer alignment) = address(pointer) % alignment == 0;

predicate payload_cell(integer b, integer i) = 2 * (b + 1) <= i < 2 * (b + Live[b] - 1);
predicate all_zero(integer b) = \forall integer i; payload_cell(b, i) ==> Cells[i] == 0;

predicate was_unused{Before, After}(integer b) = \forall integer u; \at(is_live(u), Before) ==>
    u + \at(Live[u], Before) <= b || b + \at(Live[b], After) <= u;

predicate apart_from_live(integer b) = \forall integer u;
    is_live(u) && u != b ==> u + Live[u] <= b || b + Live[b] <= u;

// Every block but `a` and `b` is as live, and as large, as it was.
predicate sizes_kept{Before, After}(integer a, integer b) = \forall integer u;
    is_word(u) && u != a && u != b ==> \at(Live[u], After) == \at(Live[u], Before);

// Every cell that is in the same live block's payload at both moments has kept its value.
predicate contents_kept{Before, After} = \forall integer b, i;
    is_word(b) && payload_cell{Before}(b, i) && payload_cell{After}(b, i) ==>
        \at(Cells[i], After) == \at(Cells[i], Before);

predicate other_payloads_kept{Before, After}(integer written) = \forall integer b, i;
    is_word(b) && b != written && payload_cell{After}(b, i) ==>
        \at(Cells[i], After) == \at(Cells[i], Before);

// Block `to` starts with what block `from` held, as far as both reach.
predicate prefix_kept{Before, After}(integer from, integer to) = \forall integer i;
    payload_cell{After}(to, i) && payload_cell{Before}(from, i + 2 * (from - to)) ==>
        \at(Cells[i], After) == \at(Cells[i + 2 * (from - to)], Before);

// Members of the list at both moments, except `moved`, are in the same order.
predicate order_kept{Before, After}(integer moved) = \forall integer a, b;
    a != moved && b != moved && listed{Before}(a) && listed{After}(a) &&
    listed{Before}(b) && listed{After}(b) && \at(Place[a] < Place[b], Before) ==>
        \at(Place[a] < Place[b], After);

// The same after a resize has cut a block from `Taken` and released block `old`.
predicate holds_word(integer b, integer w) = b <= w < b + Free[b];
predicate order_kept_by_move{Before, After}(integer old) = \forall integer a, b;
    \at(a != Taken && b != Taken && !holds_word(a, old) && !holds_word(b, old), After) &&
    listed{Before}(a) && listed{After}(a) && listed{Before}(b) && listed{After}(b) &&
    \at(Place[a] < Place[b], Before) ==> \at(Place[a] < Place[b], After);
predicate none_joined_but{Before, After}(integer w) =
    \forall integer b; is_free{After}(b) && !holds_word{After}(b, w) ==> is_free{Before}(b);

// If block `b` is free it comes just before `next` on the list. Before 0 is the end of the list.
predicate if_free_precedes(integer b, integer next) = Free[b] != 0 ==> Next[b] == next;

// Block `b` was cut from `Taken`. The padding below it and the surplus above it precede `next`.
predicate leftovers_precede(integer b, integer next) = \let above = b + Live[b];
    if_free_precedes(above, next) && if_free_precedes(Taken, Free[above] != 0 ? above : next);

// The tags can no longer be taken for a live block's, so a second release will be reported.
predicate released(integer b) = Live[b] == 0 && !looks_live(b);
predicate no_new_seals{Before, After} = \forall integer w;
    link{After}(w) >= TAG_SEAL ==> link{After}(w) == link{Before}(w);

// Block `b` and its free neighbours have become one free block.
predicate merged{Before, After}(integer b) =
    \let start = b - free_below{Before}(b); \let end = b + \at(Live[b], Before);
    is_free{After}(start) && start + \at(Free[start], After) == end + \at(Free[end], Before);

predicate unchanged{Before, After} = \at(Top, After) == \at(Top, Before) &&
    (\forall integer i; \at(Cells[i], After) == \at(Cells[i], Before)) &&
    \forall integer b; is_word(b) ==> \at(Live[b], After) == \at(Live[b], Before) &&
        \at(Free[b], After) == \at(Free[b], Before) &&
            \at(Place[b], After) == \at(Place[b], Before);

predicate peak_follows{Before, After}(struct tag_heap *heap) =
    \at(heap->peak, After) == \max(\at(heap->peak, Before), \at(heap->used, After));
predicate refusal_counted{Before, After}(struct tag_heap *heap, integer status) =
    \at(heap->refusals, After) ==
        \min(\at(heap->refusals, Before) + (status == TAG_NO_SPACE ? 1 : 0), INT32_MAX);
predicate counted{Before, After}(struct tag_heap *heap, integer status) =
    peak_follows{Before, After}(heap) && refusal_counted{Before, After}(heap, status);
// Block `b` has moved, and was counted in both places for a moment.
predicate peak_after_move{Before, After}(struct tag_heap *heap, integer b) =
    \at(heap->peak, After) ==
    \max(\at(heap->peak, Before), \at(heap->used, After) + \at(Live[b], Before));
predicate peak_after_resize{Before, After}(struct tag_heap *heap, void *from, void *to) =
    from == \null || to == \null || \at(block_at(from) == block_at(to), Before) ?
        peak_follows{Before, After}(heap) :
        peak_after_move{Before, After}(heap, block_at{Before}(from));
predicate reported{Before, After}(struct tag_heap *heap, void *pointer, integer status) =
    status >= TAG_WILD_POINTER && \at(heap->on_misuse, Before) != \null ?
        \at(Reports, After) == ONE_MORE(\at(Reports, Before)) &&
            \at(Reported == status && ReportedAt == pointer, After) :
        \at(Reports, After) == \at(Reports, Before);
*/

/* Reports. */
/*@
predicate reports_sound(struct tag_report report) = report.broken == TAG_SOUND &&
    report.used == live_words * TAG_WORD_BYTES &&
    report.free == (Top - TAG_FIRST_BLOCK - live_words) * TAG_WORD_BYTES;

predicate is_largest_free(integer size) = (\forall integer b; is_free(b) ==> Free[b] <= size) &&
    \exists integer b; listed(b) && Free[b] == size;

predicate describes(struct tag_statistics statistics, struct tag_heap *heap) =
    statistics.used == live_words * TAG_WORD_BYTES &&
    statistics.free == (Top - TAG_FIRST_BLOCK - live_words) * TAG_WORD_BYTES &&
    statistics.peak == heap->peak * TAG_WORD_BYTES && statistics.refusals == heap->refusals &&
    \exists integer size; is_largest_free(size) && statistics.largest_free == size * TAG_WORD_BYTES;

logic integer steps(integer start, integer b, integer direction) =
    direction == TAG_FORWARD ? distance(start, b) : distance(b, start);

// The first `count` members from `start` are in `spans`, each at its distance.
predicate lists(struct tag_span *spans, integer count, integer start, integer direction) =
    \forall integer b; listed(b) && steps(start, b, direction) < count ==>
        spans[steps(start, b, direction)].block == b &&
        spans[steps(start, b, direction)].size == Free[b];
*/

#endif
