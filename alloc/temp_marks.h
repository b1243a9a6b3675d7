/* The temporary pool's bitmap. All arithmetic on bits is here. */
#ifndef HEAPPROOF_TEMP_MARKS_H
#define HEAPPROOF_TEMP_MARKS_H

#include "temp_pool.h"

#define TEMP_FULL_CELL 0xFFFF

#ifdef __FRAMAC__
#include "temp_lemmas.h"
#endif

/*@ requires in_cell: bit < TEMP_CELL_BITS;
    assigns \nothing;
    ensures value: \result != 0 <==> has_bit(cell, bit);
    ensures as_number: \result == bit_at(cell, bit); */
static inline bool cell_has(temp_mark_cell cell, size_t bit)
{
    //@ ghost bit_is_in_cell(bit);
    return (cell & (1U << bit)) != 0;
}

/*@ requires in_cell: bit < TEMP_CELL_BITS;
    assigns \nothing;
    ensures set: has_bit(\result, bit) <==> marked != 0;
    ensures others_kept: \forall integer other; 0 <= other < TEMP_CELL_BITS && other != bit ==>
        (has_bit(\result, other) <==> has_bit(cell, other)); */
static inline temp_mark_cell cell_with(temp_mark_cell cell, size_t bit, bool marked)
{
    //@ ghost bit_is_in_cell(bit);
    temp_mark_cell mask = (temp_mark_cell)(1U << bit);
    //@ assert narrow: (temp_mark_cell)(cell ^ mask) == (cell ^ mask);
    if (cell_has(cell, bit) == marked)
        return cell;
    return cell ^ mask;
}

/*@ requires cell: \valid_read(marks + index / TEMP_CELL_BITS);
    assigns \nothing;
    ensures value: \result != 0 <==> has_mark(marks, index);
    ensures as_number: \result == mark_at(marks, index); */
static inline bool is_marked(const temp_mark_cell *marks, size_t index)
{
    return cell_has(marks[index / TEMP_CELL_BITS], index % TEMP_CELL_BITS);
}

/*@ requires cell: \valid(marks + index / TEMP_CELL_BITS);
    assigns marks[index / TEMP_CELL_BITS];
    ensures set: has_mark(marks, index) <==> marked != 0;
    ensures others_kept: \forall integer i; 0 <= i && i != index ==>
        (has_mark(marks, i) <==> \old(has_mark(marks, i))); */
static inline void set_mark(temp_mark_cell *marks, size_t index, bool marked)
{
    size_t cell = index / TEMP_CELL_BITS;
    marks[cell] = cell_with(marks[cell], index % TEMP_CELL_BITS, marked);
}

/*@ requires cells: count <= TEMP_MAX_SLOTS && \valid(marks + (0 .. TEMP_MARK_CELLS(count) - 1));
    assigns marks[0 .. TEMP_MARK_CELLS(count) - 1];
    ensures cleared: \forall integer i; 0 <= i < count ==> !has_mark(marks, i); */
static inline void clear_marks(temp_mark_cell *marks, size_t count)
{
    /*@ loop invariant cleared: cell <= TEMP_MARK_CELLS(count) &&
            \forall integer c; 0 <= c < cell ==> marks[c] == 0;
        loop assigns cell, marks[0 .. TEMP_MARK_CELLS(count) - 1];
        loop variant TEMP_MARK_CELLS(count) - cell; */
    for (size_t cell = 0; cell < TEMP_MARK_CELLS(count); cell++)
        marks[cell] = 0;
}

/* At least `count` if there is none. A pool can be full when its last cell is not. */
/*@ requires cells: count <= TEMP_MAX_SLOTS &&
        \valid_read(marks + (0 .. TEMP_MARK_CELLS(count) - 1));
    assigns \nothing;
    ensures unmarked: \result < count ==> !has_mark(marks, \result);
    ensures lowest: \forall integer i; 0 <= i < \result ==> has_mark(marks, i); */
static inline size_t lowest_unmarked(const temp_mark_cell *marks, size_t count)
{
    size_t index = 0;
    //@ ghost full_cell_has_every_bit();
    /*@ loop invariant passed: index < count + TEMP_CELL_BITS && index % TEMP_CELL_BITS == 0 &&
            \forall integer i; 0 <= i < index ==> has_mark(marks, i);
        loop assigns index;
        loop variant count + TEMP_CELL_BITS - index; */
    while (index < count && marks[index / TEMP_CELL_BITS] == TEMP_FULL_CELL)
        index += TEMP_CELL_BITS;
    /*@ loop invariant passed: \forall integer i; 0 <= i < index ==> has_mark(marks, i);
        loop assigns index;
        loop variant count - index; */
    while (index < count && is_marked(marks, index))
        index++;
    return index;
}

#endif
