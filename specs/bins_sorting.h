/* Lemmas on bin_of. It has a branch for each doubling, so other goals do not look inside it. */
#ifndef HEAPPROOF_BINS_SORTING_H
#define HEAPPROOF_BINS_SORTING_H

#include "bins_recall.h"

/*@
predicate bins_ordered_at(integer a, integer size) =
    (a <= size ==> bin_of(a) <= bin_of(size)) && (size <= a ==> bin_of(size) <= bin_of(a));
predicate bin_is_narrow_at(integer a, integer size) = bin_of(a) <= bin_of(size) ==>
    8 * a < 9 * size && (size < BINS_EXACT_SIZES ==> a <= size);

// The prover knows no value of a shift by a variable, so here they are.
logic integer two_to(integer n) = n == 0 ? 1 : n == 1 ? 2 : n == 2 ? 4 : n == 3 ? 8 : n == 4 ? 16 :
    n == 5 ? 1 << 5 : n == 6 ? 1 << 6 : n == 7 ? 1 << 7 : n == 8 ? 1 << 8 :
    n == 9 ? 1 << 9 : n == 10 ? 1 << 10 : n == 11 ? 1 << 11 : n == 12 ? 1 << 12 :
    n == 13 ? 1 << 13 : n == 14 ? 1 << 14 : n == 15 ? 1 << 15 : n == 16 ? 1 << 16 :
    n == 17 ? 1 << 17 : n == 18 ? 1 << 18 : n == 19 ? 1 << 19 : n == 20 ? 1 << 20 :
    n == 21 ? 1 << 21 : n == 22 ? 1 << 22 : n == 23 ? 1 << 23 : n == 24 ? 1 << 24 :
    n == 25 ? 1 << 25 : n == 26 ? 1 << 26 : n == 27 ? 1 << 27 : n == 28 ? 1 << 28 :
    n == 29 ? 1 << 29 : n == 30 ? 1 << 30 : n == 31 ? 1 << 31 : 1 << 32;
*/

/*@ ghost
/@ requires in_range: n <= 32;
   assigns \nothing;
   ensures value: 1 << n == two_to(n); @/
void tabulate_shift(uint32_t n)
{
    /@ loop invariant in_range: i <= n;
       loop invariant value: 1 << i == two_to(i);
       loop assigns i;
       loop variant n - i; @/
    for (uint32_t i = 0; i < n; i++) {
        /@ assert doubles: 1 << (i + 1) == (1 << i) << 1; @/
    }
}

/@ assigns \nothing;
   ensures ordered: bins_ordered_at(a, size); @/
void compare_bins(size_t a, size_t size)
{
}

/@ requires in_range: 0 < size < BINS_MAX_WORDS;
   assigns \nothing;
   ensures narrow: bin_is_narrow_at(a, size); @/
void measure_bin(size_t a, size_t size)
{
}

/@ requires in_range: bins_suffice && heap_exists && BINS_MIN_BLOCK <= size <= Last;
   assigns \nothing;
   ensures has_bin: is_bin(bin_of(size)); @/
void size_has_bin(size_t size)
{
    /@ assert key: unfolds(14, Last + 14); @/
    compare_bins(size, Last);
    compare_bins(BINS_MIN_BLOCK, size);
}

/@ requires in_range: sorted && 0 < size < BINS_MAX_WORDS;
   assigns \nothing;
   ensures ordered: \forall integer b; is_spare(b) ==>
       (Bin[b] < bin_of(size) ==> Spare[b] < size) && (Bin[b] > bin_of(size) ==> Spare[b] > size);
   ensures narrow: \forall integer b; is_spare(b) && Bin[b] <= bin_of(size) ==>
       8 * Spare[b] < 9 * size;
   ensures exact: size < BINS_EXACT_SIZES ==> \forall integer b;
       is_spare(b) && Bin[b] == bin_of(size) ==> Spare[b] == size; @/
void sort_against(size_t size)
{
    recall_sorting();
    /@ loop invariant in_range: w <= BINS_MAX_WORDS;
       loop invariant compared: \forall integer b; 0 <= b < w && is_spare(b) ==>
           bins_ordered_at(Spare[b], size) && bin_is_narrow_at(Spare[b], size);
       loop assigns w;
       loop variant BINS_MAX_WORDS - w; @/
    for (size_t w = 0; w < BINS_MAX_WORDS; w++) {
        compare_bins(Spare[w], size);
        measure_bin(Spare[w], size);
    }
}

/@ requires rules: paved && queued && heap_exists && size > 0 && no_choice(size);
   assigns \nothing;
   ensures bound: no_ample_block(size); @/
void refusal_is_bounded(size_t size)
{
    set_apart(0);
    if (size <= Last) {
        /@ assert key: unfolds(17, Last + 17); @/
        /@ assert lower: \forall integer b; is_spare(b) ==> Bin[b] <= bin_of(size); @/
        sort_against(size);
        /@ assert exact: size < BINS_EXACT_SIZES ==> bin_of(size) == size + 6; @/
        look_at_bin(size + 6);
    }
}
*/

#endif
