/* A caller's own reads and writes, for the proof clients of both boundary-tag heaps. */
#ifndef HEAPPROOF_TAG_CLIENT_H
#define HEAPPROOF_TAG_CLIENT_H

#include "cells_of.h"
#include "tag_heap.h"

/*@ predicate filled_with(void *block, integer count, integer value) = \forall integer i;
        2 * (block_at(block) + 1) <= i < 2 * (block_at(block) + 1) + count ==> Cells[i] == value; */

/* The invariant alone says that what follows a heap's only live block is one free block. */
/*@ ghost
/@ requires alone: tiled && no_gap && is_live(TAG_FIRST_BLOCK) &&
       edge == TAG_FIRST_BLOCK + Live[TAG_FIRST_BLOCK] < Top &&
       \forall integer b; is_live(b) ==> b == TAG_FIRST_BLOCK;
   assigns \nothing;
   ensures rest: is_free(edge) && edge + Free[edge] == Top; @/
void rest_is_free(uint32_t edge)
{
    /@ assert key: unfolds(1, Top + 1); @/
    /@ assert starts: Owner[edge] == edge && is_free(edge); @/
    /@ assert ends: \let end = edge + Free[edge]; end < Top ==>
        Owner[end] == end && is_free(end); @/
}
*/

/* A caller may store anything in its block: the invariant and the other blocks survive. */
/*@ requires block: cells == Cells && consistent && holds(block, count * sizeof(heap_cell));
    assigns TAG_PAYLOAD(block_at(block));
    ensures filled: filled_with(block, count, value);
    ensures writes_keep_invariant: consistent;
    ensures others_kept: other_payloads_kept{Pre, Post}(block_at(block)); */
static void fill(heap_cell *cells, void *block, size_t count, uint32_t value)
{
    heap_cell *own = cells_of(cells, block);
    //@ assert located: own == Cells + 2 * (block_at(block) + 1);
    //@ assert usable: \valid(own + (0 .. count - 1));
    /*@ loop invariant inside: i <= count;
        loop invariant filled: filled_with(block, i, value);
        loop assigns i, TAG_PAYLOAD(block_at(block));
        loop variant count - i; */
    for (size_t i = 0; i < count; i++)
        own[i] = value;
    //@ assert keys: unfolds(1, Top + 1) && unfolds(3, Top + 3);
}

#endif
