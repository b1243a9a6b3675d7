/* A tile joins or leaves its bin, in the ghost arrays alone. */
#ifndef HEAPPROOF_BINS_QUEUES_H
#define HEAPPROOF_BINS_QUEUES_H

#include "bins_recall.h"

/*@
predicate moved_to_front{Before, After}(integer b) = ages_kept{Before, After}(b, NO_TILE) &&
    \forall integer a; in_range(a) && a != b ==> \at(Recency[a] < Recency[b], After);

predicate leads_elsewhere(integer a, integer b) =
    Older[a] < BINS_MAX_WORDS && Older[a] != b &&
    Newest[Bin[a]] < BINS_MAX_WORDS && Newest[Bin[a]] != b;

// The neighbours of tile `b` in its bin, or the bin itself, now lead past it.
predicate bypassed{Before, After}(integer b) =
    \let older = \at(Older[b], Before); \let newer = \at(Newer[b], Before);
    \let bin = \at(Bin[b], Before);
    \at(Older[newer] == older && Newer[older] == newer, After) &&
    \at(Newest[bin], After) == (newer == 0 ? older : \at(Newest[bin], Before));

predicate put_first{Before, After}(integer b, integer bin) = \let older = \at(Newest[bin], Before);
    \at(Bin[b] == bin && Newest[bin] == b && Older[b] == older && Newer[b] == 0 &&
        Newer[older] == b, After);
*/

/*@ ghost
/@ requires ready: ranked && in_range(b);
   assigns Recency[..];
   ensures moved: moved_to_front{Pre, Post}(b);
   ensures ranked: ranked; @/
void move_to_front(size_t b)
{
    recall_ranking();
    uint32_t rank = Recency[b];
    /@ loop invariant in_range: w <= BINS_MAX_WORDS;
       loop invariant shifted: \forall integer a; 0 <= a < BINS_MAX_WORDS ==> Recency[a] ==
           \at(Recency[a], Pre) - (a < w && \at(Recency[a], Pre) > rank ? 1 : 0);
       loop assigns w, Recency[..];
       loop variant BINS_MAX_WORDS - w; @/
    for (size_t w = 0; w < BINS_MAX_WORDS; w++)
        Recency[w] = Recency[w] > rank ? Recency[w] - 1 : Recency[w];
    Recency[b] = BINS_MAX_WORDS - 1;
}

/@ requires ready: queued && is_spare(b);
   assigns Spare[b], Older[Newer[b]], Newer[Older[b]], Newest[Bin[b]];
   ensures gone: Spare[b] == 0;
   ensures bypassed: bypassed{Pre, Post}(b);
   ensures sorted: sorted;
   ensures linked: linked;
   ensures complete: complete; @/
void leave_bin(size_t b)
{
    look_at_tile(b);
    recall_ranking();
    uint32_t older = Older[b], newer = Newer[b], bin = Bin[b];
    Newest[bin] = newer == 0 ? older : Newest[bin];
    Older[newer] = older;
    Newer[older] = newer;
    Spare[b] = 0;
}

/@ requires ready: linked && in_range(b) && b != 0 && Spare[b] == 0;
   assigns \nothing;
   ensures links: \forall integer a; is_spare(a) ==> leads_elsewhere(a, b); @/
void none_leads_to(size_t b)
{
    /@ loop invariant in_range: w <= BINS_MAX_WORDS;
       loop invariant links: \forall integer a; is_spare(a) && a < w ==> leads_elsewhere(a, b);
       loop assigns w;
       loop variant BINS_MAX_WORDS - w; @/
    for (size_t w = 0; w < BINS_MAX_WORDS; w++) {
        look_at_tile(w);
        look_at_bin(Bin[w]);
    }
}

/@ requires ready: queued && 0 < b < BINS_MAX_WORDS && Spare[b] == 0 &&
       0 < size < BINS_MAX_WORDS && bin == bin_of(size) && is_bin(bin);
   assigns Spare[b], Bin[b], Older[b], Newer[b], Newer[Newest[bin]], Newest[bin], Recency[..];
   ensures made: Spare[b] == size;
   ensures first: put_first{Pre, Post}(b, bin);
   ensures moved: moved_to_front{Pre, Post}(b);
   ensures sorted: sorted;
   ensures ranked: ranked;
   ensures linked: linked;
   ensures complete: complete; @/
void join_bin(size_t b, size_t size, size_t bin)
{
    look_at_bin(bin);
    recall_completeness();
    none_leads_to(b);
    uint32_t older = Newest[bin];
    move_to_front(b);
    Newer[older] = (uint32_t)b;
    Newer[b] = 0;
    Older[b] = older;
    Bin[b] = (uint32_t)bin;
    Newest[bin] = (uint32_t)b;
    Spare[b] = (uint32_t)size;
    /@ assert others_stay: \forall integer a; is_spare(a) && a != b ==> \at(is_spare(a), Pre); @/
    /@ assert newest: none_above_newest; @/
    /@ assert none_skipped: none_skipped; @/
}

/@ requires none: no_tile_starts_in(0, BINS_MAX_WORDS);
   assigns Recency[..], Newest[..], Bitmap[..];
   ensures empty: bins_empty(0, BINS_BIN_LIMIT);
   ensures no_bits: \forall integer k; 0 <= k < BINS_FIRST_BIN ==> Bitmap[k] == 0;
   ensures queued: queued;
   ensures mapped: mapped; @/
void empty_bins(void)
{
    /@ loop invariant in_range: w <= BINS_MAX_WORDS;
       loop invariant ranked: \forall integer a; 0 <= a < w ==> Recency[a] == a;
       loop assigns w, Recency[..];
       loop variant BINS_MAX_WORDS - w; @/
    for (uint32_t w = 0; w < BINS_MAX_WORDS; w++)
        Recency[w] = w;
    /@ loop invariant in_range: c <= BINS_BIN_LIMIT;
       loop invariant empty: bins_empty(0, c);
       loop assigns c, Newest[..];
       loop variant BINS_BIN_LIMIT - c; @/
    for (uint32_t c = 0; c < BINS_BIN_LIMIT; c++)
        Newest[c] = 0;
    /@ loop invariant in_range: k <= BINS_FIRST_BIN;
       loop invariant no_bits: \forall integer j; 0 <= j < k ==> Bitmap[j] == 0;
       loop assigns k, Bitmap[..];
       loop variant BINS_FIRST_BIN - k; @/
    for (uint32_t k = 0; k < BINS_FIRST_BIN; k++)
        Bitmap[k] = 0;
}
*/

#endif
