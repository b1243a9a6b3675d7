/* Lemmas for the walks: on a sound heap, the walk by address and the walk by bin meet the same
 * tiles. */
#ifndef HEAPPROOF_BINS_WALKS_H
#define HEAPPROOF_BINS_WALKS_H

#include "bins_looks.h"

/*@
// The walk by bin meets spare tiles in the order of their turns. Tile 0 stands for a bin's end.
logic integer turn_in(integer bin, integer b) =
    (bin + 1) * BINS_MAX_WORDS - (b == 0 ? 0 : Recency[b] + 1);
predicate waits(integer b, integer turn) = Spare[b] != 0 && turn_in(Bin[b], b) >= turn;

// The sum of the numbers of the spare tiles under `w` that wait for `turn` or a later one.
logic integer waiting_below(integer w, integer turn) =
    w <= 0 ? 0 : waiting_below(w - 1, turn) +
        (Spare[w - 1] != 0 && turn_in(Bin[w - 1], w - 1) >= turn ? w - 1 : 0);
logic integer waiting(integer turn) = waiting_below(BINS_MAX_WORDS, turn);

predicate walked_to(integer w, integer given, integer busy, integer sum) =
    given == GivenBelow[w] && busy == BusyBelow[w] && sum == waiting_below(w, 0);

predicate only_passed(integer b, integer turn, integer next) =
    (b == 0 || (in_range(b) && waits(b, turn) && !waits(b, next))) &&
    \forall integer a; 0 <= a < BINS_MAX_WORDS && a != b ==>
        (waits(a, turn) <==> waits(a, next));

// The tiles of `bin` that are older than `b` are `next` and those older than that.
predicate leads_on(integer bin, integer b, integer next) =
    (next == 0 || (is_spare(next) && Bin[next] == bin && (b == 0 || Recency[next] < Recency[b]))) &&
    \forall integer a; 0 <= a < BINS_MAX_WORDS && Spare[a] != 0 && Bin[a] == bin && a != b ==>
        (b != 0 && Recency[a] > Recency[b]) || (next != 0 && Recency[a] <= Recency[next]);
*/

/*@ ghost
/@ requires in_range: from <= to <= BINS_MAX_WORDS;
   assigns \nothing;
   ensures same: summed && no_tile_starts_in(from, to) ==>
       walked_to(to, GivenBelow[from], BusyBelow[from], waiting_below(from, 0)) &&
       tiles_below(to) == tiles_below(from); @/
void walk_skips(size_t from, size_t to)
{
    recall_sums();
    /@ loop invariant in_range: from <= w <= to;
       loop invariant same: summed && no_tile_starts_in(from, to) ==>
           walked_to(w, GivenBelow[from], BusyBelow[from], waiting_below(from, 0));
       loop invariant as_many: no_tile_starts_in(from, to) ==> tiles_below(w) == tiles_below(from);
       loop assigns w;
       loop variant to - w; @/
    for (size_t w = from; w < to; w++) {}
}

/@ requires in_range: Base <= Last < BINS_MAX_WORDS;
   assigns \nothing;
   ensures first: is_whole ==> is_tile(Base) && Mark[Base] == 0 && no_tile_starts_in(0, Base);
   ensures start: is_whole && summed ==> walked_to(Base, 0, 0, 0) && tiles_below(Base) == 0;
   ensures end: is_whole && summed ==> walked_to(Last, given_words, busy_words, waiting(0)); @/
void walk_ends(void)
{
    recall_paving();
    recall_sums();
    tile_follows(0);
    /@ assert below: paved ==> no_tile_starts_in(0, Base); @/
    /@ assert above: paved ==> no_tile_starts_in(Last, BINS_MAX_WORDS); @/
    walk_skips(0, Base);
    walk_skips(Last, BINS_MAX_WORDS);
}

/@ requires in_range: size != 0 && b + size <= BINS_MAX_WORDS;
   assigns \nothing;
   ensures hollow: is_whole && size == tile_size(b) ==> no_tile_starts_in(b + 1, b + size);
   ensures walked: is_whole && summed && size == tile_size(b) ==>
       walked_to(b + size, GivenBelow[b] + Given[b], BusyBelow[b] + Busy[b],
           waiting_below(b, 0) + (Spare[b] != 0 ? b : 0)) &&
       tiles_below(b + size) == tiles_below(b) + 1; @/
void walk_past(size_t b, size_t size)
{
    recall_paving();
    recall_sums();
    recall_ranking();
    /@ assert hollow: paved && size == tile_size(b) ==> no_tile_starts_in(b + 1, b + size); @/
    /@ assert waits: ranked && Spare[b] != 0 ==> waits(b, 0); @/
    walk_skips(b + 1, b + size);
}

/@ assigns \nothing;
   ensures less: only_passed(b, turn, next) ==> waiting(turn) == waiting(next) + b;
   ensures some: waiting(next) >= 0; @/
void pass_turns(size_t b, uint64_t turn, uint64_t next)
{
    /@ loop invariant in_range: w <= BINS_MAX_WORDS && waiting_below(w, next) >= 0;
       loop invariant less: only_passed(b, turn, next) ==>
           waiting_below(w, turn) == waiting_below(w, next) + (b < w ? b : 0);
       loop assigns w;
       loop variant BINS_MAX_WORDS - w; @/
    for (size_t w = 0; w < BINS_MAX_WORDS; w++) {
        /@ assert others: only_passed(b, turn, next) && w != b ==>
               (waits(w, turn) <==> waits(w, next)); @/
    }
}

/@ assigns \nothing;
   ensures none: queued ==> waiting(BINS_BIN_LIMIT * BINS_MAX_WORDS) == 0; @/
void none_waits_at_end(void)
{
    recall_completeness();
    /@ loop invariant in_range: w <= BINS_MAX_WORDS;
       loop invariant none: queued ==> waiting_below(w, BINS_BIN_LIMIT * BINS_MAX_WORDS) == 0;
       loop assigns w;
       loop variant BINS_MAX_WORDS - w; @/
    for (size_t w = 0; w < BINS_MAX_WORDS; w++) {}
}

/@ requires in_range: bin < BINS_BIN_LIMIT && in_range(b);
   assigns \nothing;
   ensures first: queued && b == 0 ==> leads_on(bin, 0, Newest[bin]);
   ensures next: queued && is_spare(b) && Bin[b] == bin ==> b != 0 && leads_on(bin, b, Older[b]); @/
void list_leads_on(size_t bin, size_t b)
{
    recall_ranking();
    recall_completeness();
    look_at_bin(bin);
    look_at_tile(b);
}

// From the start of `bin` if `b` is 0, and otherwise from tile `b` in it.
/@ requires in_range: bin < BINS_BIN_LIMIT && in_range(b);
   assigns \nothing;
   ensures first: queued && b == 0 ==>
       waiting(bin * BINS_MAX_WORDS) == waiting(turn_in(bin, Newest[bin]));
   ensures next: queued && is_spare(b) && Bin[b] == bin ==>
       waiting(turn_in(bin, b)) == waiting(turn_in(bin, Older[b])) + b &&
       waiting(turn_in(bin, Older[b])) >= 0; @/
void walk_list_on(size_t bin, size_t b)
{
    recall_ranking();
    list_leads_on(bin, b);
    uint32_t next = b == 0 ? Newest[bin] : Older[b];
    uint64_t end = (uint64_t)(bin + 1) * BINS_MAX_WORDS;
    if (next < BINS_MAX_WORDS && Recency[b] < BINS_MAX_WORDS && Recency[next] < BINS_MAX_WORDS) {
        uint64_t from = b == 0 ? end - BINS_MAX_WORDS : end - Recency[b] - 1;
        uint64_t to = next == 0 ? end : end - Recency[next] - 1;
        /@ assert only: queued && (b == 0 || (is_spare(b) && Bin[b] == bin)) ==>
               only_passed(b, from, to); @/
        pass_turns(b, from, to);
    }
}
*/

#endif
