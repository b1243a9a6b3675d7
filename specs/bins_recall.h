/* Lemmas that open one group of rules, at one moment, for the rest of a function. */
#ifndef HEAPPROOF_BINS_RECALL_H
#define HEAPPROOF_BINS_RECALL_H

/*@
// All that a store into tile `b` needs of the paving, in a form that is cheaper to use.
predicate lies_apart(integer b) = \forall integer a; is_tile(a) ==>
    Base <= a && a + BINS_MIN_BLOCK <= a + tile_size(a) <= Last &&
    (Spare[a] == 0 || Busy[a] == 0) && (a == b || a + tile_size(a) <= b || b + tile_size(b) <= a);
*/

/*@ ghost
/@ assigns \nothing;
   ensures unfolded: paved ==> paving_rules; @/
void recall_paving(void)
{
    /@ assert key: unfolds(11, Last + 11); @/
}

/@ assigns \nothing;
   ensures unfolded: paved ==> tiles_cover; @/
void recall_cover(void)
{
    /@ assert key: unfolds(12, Last + 12); @/
}

/@ assigns \nothing;
   ensures unfolded: summed ==> totals_run(BINS_MAX_WORDS); @/
void recall_sums(void)
{
    /@ assert key: unfolds(13, Last + 13); @/
}

/@ assigns \nothing;
   ensures unfolded: sorted ==> sorting_rules; @/
void recall_sorting(void)
{
    /@ assert key: unfolds(15, Last + 15); @/
}

/@ assigns \nothing;
   ensures unfolded: ranked ==> ranking_rules; @/
void recall_ranking(void)
{
    /@ assert key: unfolds(16, Last + 16); @/
}

/@ assigns \nothing;
   ensures unfolded: complete ==> none_above_newest && none_skipped; @/
void recall_completeness(void)
{
    /@ assert key: unfolds(17, Last + 17); @/
}

/@ assigns \nothing;
   ensures unfolded: written ==> writing_rules; @/
void recall_writing(void)
{
    /@ assert key: unfolds(19, Last + 19); @/
}

/@ assigns \nothing;
   ensures apart: paved && (b == 0 || is_tile(b)) ==> lies_apart(b); @/
void set_apart(size_t b)
{
    recall_paving();
}

/@ assigns \nothing;
   ensures apart: paved ==> \forall integer b; is_busy(b) ==> clear_of_busy(b); @/
void busy_apart(void)
{
    recall_paving();
}

/@ assigns \nothing;
   ensures empty: paved && !no_hole ==> no_tile_starts_in(HoleStart, HoleEnd); @/
void hole_is_empty(void)
{
    recall_paving();
}

/@ assigns \nothing;
   ensures marked: paved && is_spare(b) ==>
       Mark[b] == 0 && Mark[b + Spare[b]] == 1 && Spare[b + Spare[b]] == 0; @/
void spare_is_marked(size_t b)
{
    recall_paving();
}

/@ assigns \nothing;
   ensures linked: linked && is_spare(b) ==> is_linked(b); @/
void look_at_tile(size_t b)
{
    /@ assert key: looked_at(b, b + Last); @/
}

/@ assigns \nothing;
   ensures headed: linked && bin < BINS_BIN_LIMIT ==> is_headed(bin); @/
void look_at_bin(size_t bin)
{
    /@ assert key: looked_at(bin, bin + Last); @/
}

// An edge that is in no hole is the top, or starts a tile.
/@ assigns \nothing;
   ensures starts: paved && (is_tile(b) || b == 0) ==> \let edge = b == 0 ? Base : b + tile_size(b);
       edge < Last && !in_hole(edge) ==> is_tile(edge); @/
void tile_follows(size_t b)
{
    recall_paving();
    recall_cover();
    /@ assert home: paved && (is_tile(b) || b == 0) ==>
           \let edge = b == 0 ? Base : b + tile_size(b);
           edge < Last && !in_hole(edge) ==> Home[edge] == edge; @/
}
*/

#endif
