/* Lemmas that open one FOLDED group of rules, at one moment, for the rest of a function. */
#ifndef HEAPPROOF_TAG_RECALL_H
#define HEAPPROOF_TAG_RECALL_H

/*@ ghost
/@ assigns \nothing;
   ensures unfolded: tiled ==> tiling_rules; @/
void recall_tiling(void)
{
    /@ assert key: unfolds(1, Top + 1); @/
}

/@ assigns \nothing;
   ensures unfolded: ordered ==> placed_once && chained; @/
void recall_order(void)
{
    /@ assert key: unfolds(2, Length + 2); @/
}

/@ assigns \nothing;
   ensures unfolded: stored ==> storage_rules; @/
void recall_storage(void)
{
    /@ assert key: unfolds(3, Top + 3); @/
}

/@ assigns \nothing;
   ensures unfolded: totalled ==> running_total; @/
void recall_totals(void)
{
    /@ assert key: unfolds(4, live_words + 4); @/
}
*/

#endif
