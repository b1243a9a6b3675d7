/* The steps of tag_blocks.h, done to the ghost arrays alone. Proving the rules here, with no memory
 * in sight, leaves the C functions only to show that their stores match. */
#ifndef HEAPPROOF_TAG_MOVES_H
#define HEAPPROOF_TAG_MOVES_H

#include "tag_arithmetic.h"
#include "tag_tallies.h"

/*@
predicate touches_gap(integer start, integer end) = no_gap || end == GapStart || start == GapEnd;
predicate gap_takes{Before, After}(integer start, integer end) =
    \at(GapStart, After) == \at(GapStart == GapEnd || end == GapStart ? start : GapStart, Before) &&
    \at(GapEnd, After) == \at(GapStart == GapEnd || start == GapEnd ? end : GapEnd, Before);

// A live block may be cut from the gap, or may move its own end through a gap just above it.
logic integer room_end(integer b) = GapStart == GapEnd ? b + Live[b] : GapEnd;
predicate may_seal(integer b, integer size) = TAG_FIRST_BLOCK <= b &&
    (no_gap ? Live[b] != 0 : GapStart == b + Live[b]) &&
    TAG_MIN_BLOCK <= size && b + size <= room_end(b) <= Top;

predicate may_link(integer b, integer size) = TAG_FIRST_BLOCK <= b == GapStart &&
    TAG_MIN_BLOCK <= size &&
    b + size <= GapEnd <= Top && no_free_block_ends_at(b) && Free[b + size] == 0;

predicate places_close_up{Before, After}(integer b) =
    \at(Length, After) == \at(Length, Before) - 1 && \forall integer a; listed{After}(a) ==>
        \at(Place[a] != Place[b], Before) &&
        \at(Place[a], After) == \at(Place[a] > Place[b] ? Place[a] - 1 : Place[a], Before);

logic integer place_for(integer next) = next == 0 ? Length + 1 : Place[next];
predicate places_open_up{Before, After}(integer b, integer place) =
    \at(Length, After) == \at(Length, Before) + 1 && \at(Place[b], After) == place &&
    \forall integer a; listed{Before}(a) && a != b ==>
        \at(Place[a], After) == \at(Place[a] >= place ? Place[a] + 1 : Place[a], Before);

predicate stands_apart(integer b) = \forall integer a; is_block(a) ==>
    TAG_FIRST_BLOCK <= a && a + TAG_MIN_BLOCK <= a + size_of(a) <= Top &&
    (Live[a] == 0 || Free[a] == 0) && (a == b || a + size_of(a) <= b || b + size_of(b) <= a);

predicate adjacent(integer a, integer b) = listed(a) && listed(b) &&
    0 <= Place[a] <= Length && 0 <= Place[b] <= Length && (Place[a] == 0 <==> a == 0) &&
    (Place[b] == 0 <==> b == 0) && Place[b] == place_after(Place[a]) && Next[a] == b &&
    Previous[b] == a;
*/

/*@ ghost
// All that a store into block `b` needs of the tiling, in a form that is cheaper to use.
/@ assigns \nothing;
   ensures apart: tiled && (b == 0 || is_block(b)) ==> stands_apart(b); @/
void keep_apart(uint32_t b)
{
    recall_tiling();
}

/@ assigns \nothing;
   ensures apart: tiled ==> \forall integer b; is_live(b) ==> apart_from_live(b); @/
void live_apart(void)
{
    recall_tiling();
}

/@ assigns \nothing;
   ensures next: ordered && listed(b) ==> adjacent(b, Next[b]);
   ensures previous: ordered && listed(b) ==> adjacent(Previous[b], b); @/
void list_neighbours(uint32_t b)
{
    recall_order();
    /@ assert next: ordered && listed(b) ==> adjacent(b, At[place_after(Place[b])]); @/
    /@ assert previous: ordered && listed(b) ==>
           adjacent(At[Place[b] == 0 ? Length : Place[b] - 1], b); @/
}

/@ requires in_range: start <= end <= TAG_MAX_WORDS;
   assigns Owner[start .. end - 1];
   ensures owned: \forall integer w; start <= w < end ==> Owner[w] == start; @/
void own_words(uint32_t start, uint32_t end)
{
    /@ loop invariant in_range: start <= w <= end;
       loop invariant owned: \forall integer v; start <= v < w ==> Owner[v] == start;
       loop assigns w, Owner[start .. end - 1];
       loop variant end - w; @/
    for (uint32_t w = start; w < end; w++)
        Owner[w] = start;
}

/@ requires ready: totalled && is_word(b);
   assigns Live[b], LiveBelow[..];
   ensures set: Live[b] == size;
   ensures totalled: totalled;
   ensures total: live_words == \old(live_words - Live[b]) + size; @/
void set_live(uint32_t b, uint32_t size)
{
    recall_totals();
    Live[b] = size;
    LiveBelow[0] = 0;
    /@ loop invariant in_range: w <= TAG_MAX_WORDS && LiveBelow[w] <= w * UINT32_MAX;
       loop invariant totalled: LiveBelow[0] == 0 &&
           \forall integer v; 0 <= v < w ==> LiveBelow[v + 1] == LiveBelow[v] + Live[v];
       loop invariant total: \let v = w;
           LiveBelow[w] == \at(LiveBelow[v], Pre) + (w > b ? size - \at(Live[b], Pre) : 0);
       loop assigns w, LiveBelow[..];
       loop variant TAG_MAX_WORDS - w; @/
    for (uint32_t w = 0; w < TAG_MAX_WORDS; w++)
        LiveBelow[w + 1] = LiveBelow[w] + Live[w];
}

/@ assigns Live[..], Free[..], LiveBelow[..];
   ensures cleared: no_block_starts_in(0, TAG_MAX_WORDS);
   ensures totalled: totalled && live_words == 0; @/
void forget_blocks(void)
{
    LiveBelow[0] = 0;
    /@ loop invariant in_range: w <= TAG_MAX_WORDS;
       loop invariant cleared: no_block_starts_in(0, w);
       loop invariant zero: \forall integer v; 0 <= v <= w ==> LiveBelow[v] == 0;
       loop assigns w, Live[..], Free[..], LiveBelow[..];
       loop variant TAG_MAX_WORDS - w; @/
    for (uint32_t w = 0; w < TAG_MAX_WORDS; w++)
        LiveBelow[w + 1] = Live[w] = Free[w] = 0;
}

/@ requires in_range: Length < TAG_MAX_WORDS;
   assigns Place[..], At[..];
   ensures places: \forall integer a; is_word(a) ==>
       Place[a] == \old(Place[a] > place ? Place[a] - 1 : Place[a]);
   ensures blocks: \forall integer k; 0 <= k < Length ==>
       At[k] == \old(k < place ? At[k] : At[k + 1]); @/
void shift_places_down(uint32_t place)
{
    /@ loop invariant in_range: w <= TAG_MAX_WORDS;
       loop invariant places: \forall integer a; is_word(a) ==>
           Place[a] == \at(Place[a], Pre) - (a < w && \at(Place[a], Pre) > place ? 1 : 0);
       loop invariant blocks: \forall integer k; is_word(k) ==>
           At[k] == (place <= k < w && k < Length ? \at(At[k + 1], Pre) : \at(At[k], Pre));
       loop assigns w, Place[..], At[..];
       loop variant TAG_MAX_WORDS - w; @/
    for (uint32_t w = 0; w < TAG_MAX_WORDS; w++) {
        Place[w] = Place[w] > place ? Place[w] - 1 : Place[w];
        At[w] = place <= w && w < Length ? At[w + 1] : At[w];
    }
}

/@ assigns Place[..], At[..];
   ensures places: \forall integer a; is_word(a) ==>
       Place[a] == \old(place <= Place[a] < TAG_MAX_WORDS ? Place[a] + 1 : Place[a]);
   ensures blocks: \forall integer k; is_word(k) ==>
       At[k] == \old(k <= place ? At[k] : At[k - 1]); @/
void shift_places_up(uint32_t place)
{
    /@ loop invariant in_range: w <= TAG_MAX_WORDS;
       loop invariant places: \forall integer a; is_word(a) ==> Place[a] == \at(Place[a], Pre) +
           (a >= w && place <= \at(Place[a], Pre) < TAG_MAX_WORDS ? 1 : 0);
       loop invariant blocks: \forall integer k; is_word(k) ==>
           At[k] == (k >= w && k > place ? \at(At[k - 1], Pre) : \at(At[k], Pre));
       loop assigns w, Place[..], At[..];
       loop variant w; @/
    for (uint32_t w = TAG_MAX_WORDS; w > 0;) {
        w--;
        Place[w] = place <= Place[w] && Place[w] < TAG_MAX_WORDS ? Place[w] + 1 : Place[w];
        At[w] = w > place ? At[w - 1] : At[w];
    }
}

/@ requires ready: ordered && is_free(b);
   assigns Free[b], Next[Previous[b]], Previous[Next[b]], TAG_ORDER;
   ensures gone: Free[b] == 0;
   ensures joined: Next[\old(Previous[b])] == \old(Next[b]) &&
       Previous[\old(Next[b])] == \old(Previous[b]);
   ensures places: places_close_up{Pre, Post}(b);
   ensures ordered: ordered; @/
void leave_list(uint32_t b)
{
    recall_order();
    list_neighbours(b);
    uint32_t next = Next[b], previous = Previous[b];
    Next[previous] = next;
    Previous[next] = previous;
    shift_places_down(Place[b]);
    Free[b] = 0;
    Length--;
    /@ assert placed_once: placed_once; @/
}

/@ requires ready: placed_once && Length + 1 < TAG_MAX_WORDS && is_word(b) && !listed(b) &&
       size != 0 && 0 < place <= Length + 1;
   assigns Free[b], TAG_ORDER;
   ensures sized: Free[b] == size && Length == \old(Length) + 1;
   ensures places: places_open_up{Pre, Post}(b, place);
   ensures placed_once: placed_once; @/
void take_place(uint32_t b, uint32_t size, uint32_t place)
{
    shift_places_up(place);
    /@ assert shifted: \forall integer a; listed(a) ==>
        0 <= Place[a] <= Length + 1 && Place[a] != place && At[Place[a]] == a; @/
    Place[b] = place;
    At[place] = b;
    Free[b] = size;
    Length++;
}

/@ requires ready: ordered && Length + 1 < TAG_MAX_WORDS && is_word(b) && !listed(b) &&
       size != 0 && listed(next);
   assigns Free[b], Next[b], Previous[b], Next[Previous[next]], Previous[next], TAG_ORDER;
   ensures sized: Free[b] == size;
   ensures joined: Next[b] == next && Previous[next] == b &&
       Previous[b] == \old(Previous[next]) && Next[\old(Previous[next])] == b;
   ensures places: places_open_up{Pre, Post}(b, \old(place_for(next)));
   ensures ordered: ordered; @/
void join_list(uint32_t b, uint32_t size, uint32_t next)
{
    recall_order();
    list_neighbours(next);
    uint32_t previous = Previous[next], place = next == 0 ? Length + 1 : Place[next];
    Next[previous] = Previous[next] = b;
    Next[b] = next;
    Previous[b] = previous;
    take_place(b, size, place);
}

/@ requires ready: tiled && ordered && is_free(b) && touches_gap(b, b + Free[b]);
   assigns Free[b], Next[Previous[b]], Previous[Next[b]], TAG_ORDER, TAG_GAP;
   ensures gone: Free[b] == 0 && gap_takes{Pre, Post}(b, b + \old(Free[b]));
   ensures joined: Next[\old(Previous[b])] == \old(Next[b]) &&
       Previous[\old(Next[b])] == \old(Previous[b]);
   ensures places: places_close_up{Pre, Post}(b);
   ensures ordered: ordered;
   ensures tiled: tiled; @/
void remove_free(uint32_t b)
{
    recall_tiling();
    uint32_t start = GapStart, end = GapEnd;
    GapStart = start == end || b + Free[b] == start ? b : start;
    GapEnd = start == end || b == end ? b + Free[b] : end;
    leave_list(b);
}

/@ requires ready: tiled && ordered && may_link(b, size) && listed(next);
   assigns Free[b], Next[b], Previous[b], Next[Previous[next]], Previous[next], TAG_ORDER,
       Owner[..], GapStart;
   ensures made: Free[b] == size && \old(Free[b]) == 0 && GapStart == b + size;
   ensures joined: Next[b] == next && Previous[next] == b &&
       Previous[b] == \old(Previous[next]) && Next[\old(Previous[next])] == b;
   ensures places: places_open_up{Pre, Post}(b, \old(place_for(next)));
   ensures ordered: ordered;
   ensures tiled: tiled; @/
void add_free(uint32_t b, uint32_t size, uint32_t next)
{
    recall_tiling();
    list_is_short();
    join_list(b, size, next);
    own_words(b, b + size);
    GapStart = b + size;
    /@ assert inside: blocks_inside; @/
    /@ assert apart: blocks_apart; @/
    /@ assert cover: blocks_cover; @/
}

/@ requires ready: tiled && totalled && may_seal(b, size);
   assigns Live[b], LiveBelow[..], Owner[..], TAG_GAP;
   ensures made: Live[b] == size && GapStart == b + size && GapEnd == \old(room_end(b));
   ensures totalled: totalled && live_words == \old(live_words - Live[b]) + size;
   ensures tiled: tiled; @/
void add_live(uint32_t b, uint32_t size)
{
    recall_tiling();
    GapEnd = GapStart == GapEnd ? b + Live[b] : GapEnd;
    GapStart = b + size;
    set_live(b, size);
    own_words(b, b + size);
    /@ assert inside: blocks_inside; @/
    /@ assert apart: blocks_apart; @/
    /@ assert cover: blocks_cover; @/
}

/@ requires ready: tiled && totalled && no_gap && is_live(b);
   assigns Live[b], LiveBelow[..], TAG_GAP;
   ensures gone: Live[b] == 0 && GapStart == b && GapEnd == b + \old(Live[b]);
   ensures totalled: totalled && live_words == \old(live_words - Live[b]);
   ensures tiled: tiled; @/
void remove_live(uint32_t b)
{
    recall_tiling();
    GapStart = b;
    GapEnd = b + Live[b];
    set_live(b, 0);
}
*/

#endif
