/* The steps of bins_blocks.h, done to the ghost arrays alone. Proving the rules here, with no
 * memory in sight, leaves the C functions only to show that their stores match. */
#ifndef HEAPPROOF_BINS_MOVES_H
#define HEAPPROOF_BINS_MOVES_H

#include "bins_queues.h"
#include "bins_sorting.h"

/*@
predicate touches_hole(integer b) = no_hole || b + Spare[b] == HoleStart || b == HoleEnd;
predicate hole_takes{Before, After}(integer b) = \let end = b + \at(Spare[b], Before);
    \at(HoleStart, After) ==
        \at(HoleStart == HoleEnd || end == HoleStart ? b : HoleStart, Before) &&
    \at(HoleEnd, After) == \at(HoleStart == HoleEnd || b == HoleEnd ? end : HoleEnd, Before);

// The header above the hole is in memory, so its mark must be right before the hole closes.
predicate may_be_spare(integer b, integer end) = Base <= b == HoleStart &&
    b + BINS_MIN_BLOCK <= end <= HoleEnd <= Last && Mark[b] == 0 &&
    (end == HoleEnd ==> Mark[end] == 1);

// A busy tile may be cut from the hole, or may move its own end through a hole just above it.
logic integer reach_of(integer b) = HoleStart == HoleEnd ? b + Busy[b] : HoleEnd;
predicate may_be_busy(integer b, integer size) = Base <= b &&
    (no_hole ? Busy[b] != 0 : HoleStart == b + Busy[b]) &&
    BINS_MIN_BLOCK <= size && b + size <= reach_of(b) <= Last &&
    (b + size == reach_of(b) ==> Mark[b + size] == 0);

predicate no_new_headers{Before, After} = \forall integer w;
    w >= \at(Base, Before) && header{After}(w) >= BINS_LIVE ==> header{Before}(w) >= BINS_LIVE;
*/

/*@ ghost
/@ requires in_range: start <= end <= BINS_MAX_WORDS;
   assigns Home[start .. end - 1];
   ensures housed: \forall integer w; start <= w < end ==> Home[w] == start; @/
void house_words(size_t start, size_t end)
{
    /@ loop invariant in_range: start <= w <= end;
       loop invariant housed: \forall integer v; start <= v < w ==> Home[v] == start;
       loop assigns w, Home[start .. end - 1];
       loop variant end - w; @/
    for (size_t w = start; w < end; w++)
        Home[w] = (uint32_t)start;
}

/@ requires ready: summed && in_range(b) && size < BINS_MAX_WORDS && given <= size;
   assigns Busy[b], Given[b], BINS_TOTALS;
   ensures set: Busy[b] == size && Given[b] == given;
   ensures summed: summed;
   ensures totals: busy_words == \old(busy_words - Busy[b]) + size &&
       given_words == \old(given_words - Given[b]) + given; @/
void set_busy(size_t b, size_t size, size_t given)
{
    recall_sums();
    Busy[b] = (uint32_t)size;
    Given[b] = (uint32_t)given;
    BusyBelow[0] = GivenBelow[0] = 0;
    /@ loop invariant in_range: w <= BINS_MAX_WORDS && BusyBelow[w] <= w * UINT32_MAX &&
           GivenBelow[w] <= w * UINT32_MAX;
       loop invariant summed: totals_run(w);
       loop invariant busy: \let v = w;
           BusyBelow[w] == \at(BusyBelow[v], Pre) + (w > b ? size - \at(Busy[b], Pre) : 0);
       loop invariant given: \let v = w;
           GivenBelow[w] == \at(GivenBelow[v], Pre) + (w > b ? given - \at(Given[b], Pre) : 0);
       loop assigns w, BINS_TOTALS;
       loop variant BINS_MAX_WORDS - w; @/
    for (uint32_t w = 0; w < BINS_MAX_WORDS; w++) {
        BusyBelow[w + 1] = BusyBelow[w] + Busy[w];
        GivenBelow[w + 1] = GivenBelow[w] + Given[w];
    }
}

/@ requires rules: paved && summed && Base <= Last;
   assigns \nothing;
   ensures fit: given_words <= busy_words <= Last - Base; @/
void busy_words_fit(void)
{
    recall_paving();
    recall_sums();
    uint32_t last = 0;
    /@ loop invariant in_range: w <= BINS_MAX_WORDS;
       loop invariant last: last == 0 || (last < w && is_busy(last));
       loop invariant fit: BusyBelow[w] <= (last == 0 ? 0 : last + Busy[last] - Base);
       loop invariant given: GivenBelow[w] <= BusyBelow[w];
       loop assigns w, last;
       loop variant BINS_MAX_WORDS - w; @/
    for (uint32_t w = 0; w < BINS_MAX_WORDS; w++)
        if (Busy[w] != 0)
            last = w;
}

/@ assigns Spare[..], Busy[..], Given[..], BINS_TOTALS;
   ensures cleared: no_tile_starts_in(0, BINS_MAX_WORDS);
   ensures summed: summed && busy_words == 0 && given_words == 0; @/
void forget_tiles(void)
{
    BusyBelow[0] = GivenBelow[0] = 0;
    /@ loop invariant in_range: w <= BINS_MAX_WORDS;
       loop invariant cleared: no_tile_starts_in(0, w);
       loop invariant zero: \forall integer v; 0 <= v <= w ==>
           BusyBelow[v] == 0 && GivenBelow[v] == 0;
       loop assigns w, Spare[..], Busy[..], Given[..], BINS_TOTALS;
       loop variant BINS_MAX_WORDS - w; @/
    for (uint32_t w = 0; w < BINS_MAX_WORDS; w++)
        BusyBelow[w + 1] = GivenBelow[w + 1] = Spare[w] = Busy[w] = Given[w] = 0;
}

/@ requires ready: paved && queued && is_spare(b) && touches_hole(b);
   assigns Spare[b], Older[Newer[b]], Newer[Older[b]], Newest[Bin[b]], BINS_HOLE;
   ensures gone: Spare[b] == 0 && hole_takes{Pre, Post}(b);
   ensures bypassed: bypassed{Pre, Post}(b);
   ensures queued: queued;
   ensures paved: paved; @/
void remove_spare(size_t b)
{
    recall_paving();
    uint32_t start = HoleStart, end = HoleEnd, after = (uint32_t)b + Spare[b];
    HoleStart = start == end || after == start ? (uint32_t)b : start;
    HoleEnd = start == end || b == end ? after : end;
    leave_bin(b);
    /@ assert inside: tiles_inside; @/
    /@ assert apart: tiles_apart; @/
    /@ assert marked: tiles_marked; @/
}

/@ requires ready: paved && queued && may_be_spare(b, end) && bin == bin_of(end - b) && is_bin(bin);
   assigns Spare[b], Bin[b], Older[b], Newer[b], Newer[Newest[bin]], Newest[bin], Recency[..],
       Home[..], Mark[end], HoleStart;
   ensures made: Spare[b] == end - b && \old(Spare[b]) == 0 && HoleStart == end && Mark[end] == 1;
   ensures first: put_first{Pre, Post}(b, bin);
   ensures moved: moved_to_front{Pre, Post}(b);
   ensures queued: queued;
   ensures paved: paved; @/
void add_spare(size_t b, size_t end, size_t bin)
{
    recall_paving();
    join_bin(b, end - b, bin);
    house_words(b, end);
    Mark[end] = 1;
    HoleStart = (uint32_t)end;
    /@ assert inside: tiles_inside; @/
    /@ assert apart: tiles_apart; @/
    /@ assert marked: tiles_marked; @/
}

/@ requires ready: paved && summed && may_be_busy(b, size) && (given == 0 || given == size);
   assigns Busy[b], Given[b], BINS_TOTALS, Home[..], Mark[b + size], BINS_HOLE;
   ensures made: Busy[b] == size && Given[b] == given && Mark[b + size] == 0;
   ensures hole: HoleStart == b + size && HoleEnd == \old(reach_of(b));
   ensures totals: summed && busy_words == \old(busy_words - Busy[b]) + size &&
       given_words == \old(given_words - Given[b]) + given;
   ensures paved: paved; @/
void add_busy(size_t b, size_t size, size_t given)
{
    recall_paving();
    HoleEnd = HoleStart == HoleEnd ? (uint32_t)b + Busy[b] : HoleEnd;
    HoleStart = (uint32_t)(b + size);
    Mark[b + size] = 0;
    set_busy(b, size, given);
    house_words(b, b + size);
    /@ assert inside: tiles_inside; @/
    /@ assert apart: tiles_apart; @/
    /@ assert marked: tiles_marked; @/
}

/@ requires ready: paved && summed && no_hole && is_busy(b);
   assigns Busy[b], Given[b], BINS_TOTALS, BINS_HOLE;
   ensures gone: Busy[b] == 0 && Given[b] == 0 && HoleStart == b && HoleEnd == b + \old(Busy[b]);
   ensures totals: summed && busy_words == \old(busy_words - Busy[b]) &&
       given_words == \old(given_words - Given[b]);
   ensures paved: paved; @/
void remove_busy(size_t b)
{
    recall_paving();
    HoleStart = (uint32_t)b;
    HoleEnd = (uint32_t)b + Busy[b];
    set_busy(b, 0, 0);
    /@ assert inside: tiles_inside; @/
    /@ assert apart: tiles_apart; @/
    /@ assert marked: tiles_marked; @/
}

/@ assigns \nothing;
   ensures starts: paved && !no_hole ==> HoleEnd == Last || is_tile(HoleEnd); @/
void tile_follows_hole(void)
{
    recall_paving();
    recall_cover();
    /@ assert home: paved && !no_hole && HoleEnd < Last ==> Home[HoleEnd] == HoleEnd; @/
}

/@ assigns \nothing;
   ensures ends: paved && Base <= edge <= Last &&
       (is_tile(edge) || edge == Last || edge == HoleStart < HoleEnd) &&
       !in_hole(edge - 1) && Mark[edge] != 0 ==>
       \let b = Home[edge - 1]; is_spare(b) && b + Spare[b] == edge; @/
void spare_precedes(size_t edge)
{
    recall_paving();
    recall_cover();
}
*/

#endif
