/* Lemmas on the bits of a cell, and on alignment. */
#ifndef HEAPPROOF_TEMP_LEMMAS_H
#define HEAPPROOF_TEMP_LEMMAS_H

/* The prover cannot shift by a variable, but WP works out a shift by a constant. */
#define IN_CELL(bit) (0 < (1 << (bit)) <= TEMP_FULL_CELL && (TEMP_FULL_CELL & (1 << (bit))) != 0)
#define ONE_CASE(n) ensures in_cell: bit == (n) ==> IN_CELL(bit);
#define FOUR_CASES(n) ONE_CASE(n) ONE_CASE((n) + 1) ONE_CASE((n) + 2) ONE_CASE((n) + 3)

/*@ ghost
/@ assigns \nothing;
   FOUR_CASES(0) FOUR_CASES(4) FOUR_CASES(8) FOUR_CASES(12) @/
void bit_is_in_cell(size_t bit)
{
}

/@ assigns \nothing;
   ensures full: \forall integer b; 0 <= b < TEMP_CELL_BITS ==> has_bit(TEMP_FULL_CELL, b); @/
void full_cell_has_every_bit(void)
{
    /@ loop invariant so_far: \forall integer b; 0 <= b < bit ==> has_bit(TEMP_FULL_CELL, b);
       loop assigns bit;
       loop variant TEMP_CELL_BITS - bit; @/
    for (size_t bit = 0; bit < TEMP_CELL_BITS; bit++)
        bit_is_in_cell(bit);
}

/@ requires aligned: is_aligned(start) && is_aligned(used) && is_aligned(slot_bytes);
   assigns \nothing;
   ensures sums: is_aligned(start + used) && is_aligned(used + slot_bytes);
   ensures whole_cells: sizeof(heap_cell) * (used / sizeof(heap_cell)) == used; @/
void steps_stay_aligned(uintptr_t start, size_t used, size_t slot_bytes)
{
}
*/

#endif
