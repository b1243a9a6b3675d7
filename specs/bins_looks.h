/* Lemmas: on a sound heap, the cells of a tile look as they should. */
#ifndef HEAPPROOF_BINS_LOOKS_H
#define HEAPPROOF_BINS_LOOKS_H

#include "bins_moves.h"

/*@
predicate is_whole = coherent && no_hole;
predicate is_edge_of_tile(integer b) = is_tile(b) || b == Last;
predicate looks_as_it_is(integer b) = Base <= b <= Last &&
    extent(b) == (b == Last ? 1 : tile_size(b)) && extent(b) != 0 &&
    (Spare[b] != 0 ?
        Busy[b] == 0 && Given[b] == 0 && header(b) == Spare[b] < BINS_MAX_WORDS &&
            footer(b + Spare[b]) == Spare[b] && Mark[b] == 0 :
        header(b) >= BINS_LIVE && header(b) % 2 == Mark[b] &&
            Given[b] == (header(b) < BINS_FENCE ? Busy[b] : 0));
*/

/*@ ghost
/@ assigns \nothing;
   ensures looks: is_whole && is_edge_of_tile(b) ==> looks_as_it_is(b);
   ensures next: is_whole && is_tile(b) ==> b < Last && is_edge_of_tile(b + tile_size(b)) &&
       Mark[b + tile_size(b)] == (Spare[b] != 0 ? 1 : 0); @/
void look_at_cells(size_t b)
{
    recall_paving();
    recall_writing();
    tile_follows(b);
}

/@ requires inside: is_whole && could_be_tile(b);
   assigns \nothing;
   ensures looks: Given[b] != 0 ==> is_given(b) && looks_given(b); @/
void given_looks_so(size_t b)
{
    recall_paving();
    if (Given[b] != 0) {
        look_at_cells(b);
        look_at_cells(b + Busy[b]);
        spare_precedes(b);
        look_at_cells(Home[b - 1]);
    }
}
*/

#endif
