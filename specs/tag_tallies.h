/* Lemmas that count. Each is a ghost function whose loop is its proof by induction.
 *
 * The walker calls them on arenas that may hold anything, so most require nothing, and promise
 * their result only if the heap is well formed. */
#ifndef HEAPPROOF_TAG_TALLIES_H
#define HEAPPROOF_TAG_TALLIES_H

#include "tag_recall.h"

/* The number, and the sum of the offsets, of the free blocks below word `w` up to list place
 * `k`. */
/*@
logic integer free_count(integer w, integer k) = w <= 0 ? 0 :
    free_count(w - 1, k) + (Free[w - 1] != 0 && Place[w - 1] <= k ? 1 : 0);
logic integer free_offsets(integer w, integer k) = w <= 0 ? 0 :
    free_offsets(w - 1, k) + (Free[w - 1] != 0 && Place[w - 1] <= k ? w - 1 : 0);
*/

/*@ ghost
/@ requires in_range: Top < TAG_MAX_WORDS;
   assigns \nothing;
   ensures none: placed_once ==> free_count(Top, 0) == 0 && free_offsets(Top, 0) == 0; @/
void tally_no_place(void)
{
    /@ loop invariant in_range: w <= Top;
       loop invariant none: placed_once ==> free_count(w, 0) == 0 && free_offsets(w, 0) == 0;
       loop assigns w;
       loop variant Top - w; @/
    for (uint32_t w = 0; w < Top; w++) {}
}

/@ requires in_range: Top < TAG_MAX_WORDS;
   assigns \nothing;
   ensures one_more: blocks_inside && placed_once && k < Length ==>
       free_count(Top, k + 1) == free_count(Top, k) + 1 &&
       free_offsets(Top, k + 1) == free_offsets(Top, k) + At[k + 1]; @/
void tally_next_place(uint32_t k)
{
    /@ loop invariant in_range: w <= Top;
       loop invariant count: placed_once && k < Length ==>
           free_count(w, k + 1) == free_count(w, k) + (At[k + 1] < w ? 1 : 0);
       loop invariant offsets: placed_once && k < Length ==>
           free_offsets(w, k + 1) == free_offsets(w, k) + (At[k + 1] < w ? At[k + 1] : 0);
       loop assigns w;
       loop variant Top - w; @/
    for (uint32_t w = 0; w < Top; w++) {}
}

/@ requires in_range: Top < TAG_MAX_WORDS;
   assigns \nothing;
   ensures all: blocks_inside && placed_once ==> free_count(Top, Length) == Length; @/
void tally_all_places(void)
{
    tally_no_place();
    /@ loop invariant in_range: k <= Length;
       loop invariant count: blocks_inside && placed_once ==> free_count(Top, k) == k;
       loop assigns k;
       loop variant Length - k; @/
    for (uint32_t k = 0; k < Length; k++)
        tally_next_place(k);
}

/@ requires rules: tiled && ordered && 0 < Top < TAG_MAX_WORDS;
   assigns \nothing;
   ensures room_for_one_more: Length < Top; @/
void list_is_short(void)
{
    recall_tiling();
    recall_order();
    tally_all_places();
    /@ loop invariant in_range: 1 <= w <= Top;
       loop invariant few: free_count(w, Length) < w;
       loop assigns w;
       loop variant Top - w; @/
    for (uint32_t w = 1; w < Top; w++) {}
}

/@ requires rules: tiled && totalled && Top >= TAG_FIRST_BLOCK;
   assigns \nothing;
   ensures fit: live_words <= Top - TAG_FIRST_BLOCK; @/
void live_words_fit(void)
{
    recall_tiling();
    recall_totals();
    uint32_t last = 0;
    /@ loop invariant in_range: w <= TAG_MAX_WORDS;
       loop invariant last: last == 0 || (last < w && is_live(last));
       loop invariant fit: LiveBelow[w] <= (last == 0 ? 0 : last + Live[last] - TAG_FIRST_BLOCK);
       loop assigns w, last;
       loop variant TAG_MAX_WORDS - w; @/
    for (uint32_t w = 0; w < TAG_MAX_WORDS; w++)
        if (Live[w] != 0)
            last = w;
}
*/

#endif
