/* Lemmas for the walker: on a well-formed heap, its two walks count the same blocks. */
#ifndef HEAPPROOF_TAG_WALKS_H
#define HEAPPROOF_TAG_WALKS_H

/*@
predicate whole = consistent && no_gap && totalled;
predicate tallied(integer w, integer count, integer offsets, integer used) =
    count == free_count(w, Length) && offsets == free_offsets(w, Length) && used == LiveBelow[w];
*/

/*@ ghost
/@ requires in_range: from <= to <= TAG_MAX_WORDS;
   assigns \nothing;
   ensures same: totalled && no_block_starts_in(from, to) ==>
       tallied(to, free_count(from, Length), free_offsets(from, Length), LiveBelow[from]); @/
void tally_skips(uint32_t from, uint32_t to)
{
    recall_totals();
    /@ loop invariant in_range: from <= w <= to;
       loop invariant same: totalled && no_block_starts_in(from, to) ==>
           tallied(w, free_count(from, Length), free_offsets(from, Length), LiveBelow[from]);
       loop assigns w;
       loop variant to - w; @/
    for (uint32_t w = from; w < to; w++) {}
}

/@ requires in_range: size != 0 && b + size <= TAG_MAX_WORDS;
   assigns \nothing;
   ensures next_block: whole && is_block(b) && size == size_of(b) ==>
       b + size == Top || is_block(b + size);
   ensures tallied: whole && is_block(b) && size == size_of(b) ==>
       tallied(b + size, free_count(b, Length) + (Free[b] != 0 ? 1 : 0),
           free_offsets(b, Length) + (Free[b] != 0 ? b : 0), LiveBelow[b] + Live[b]); @/
void tally_block(uint32_t b, uint32_t size)
{
    recall_tiling();
    recall_order();
    recall_totals();
    /@ assert next_block: whole && is_block(b) && size == size_of(b) && b + size < Top ==>
           Owner[b + size] == b + size; @/
    /@ assert hollow: whole && size == size_of(b) ==> no_block_starts_in(b + 1, b + size); @/
    tally_skips(b + 1, b + size);
}

/@ assigns \nothing;
   ensures first_block: whole ==> is_block(TAG_FIRST_BLOCK);
   ensures tallied: whole ==> tallied(TAG_FIRST_BLOCK, 0, 0, 0); @/
void tally_start(void)
{
    recall_tiling();
    recall_totals();
    /@ assert first_block: whole ==> Owner[TAG_FIRST_BLOCK] == TAG_FIRST_BLOCK; @/
    /@ assert hollow: whole ==> no_block_starts_in(0, TAG_FIRST_BLOCK); @/
    tally_skips(0, TAG_FIRST_BLOCK);
}

/@ requires in_range: Top < TAG_MAX_WORDS;
   assigns \nothing;
   ensures all: whole ==> free_count(Top, Length) == Length && LiveBelow[Top] == live_words; @/
void tally_finish(void)
{
    recall_tiling();
    recall_order();
    tally_all_places();
    /@ assert hollow: whole ==> no_block_starts_in(Top, TAG_MAX_WORDS); @/
    tally_skips(Top, TAG_MAX_WORDS);
}

/@ requires in_range: Top < TAG_MAX_WORDS;
   assigns \nothing;
   ensures next: consistent && listed(b) ==> link(b) == Next[b] && adjacent(b, Next[b]) &&
       Next[b] <= Top - TAG_MIN_BLOCK && link(Next[b] + 1) == b &&
       (Next[b] != 0 ==> tag(Next[b]) >= TAG_FREE);
   ensures tallied: consistent && listed(b) && Place[b] == place && Next[b] != 0 ==>
       free_offsets(Top, place + 1) == free_offsets(Top, place) + Next[b]; @/
void follow_link(uint32_t b, uint32_t place)
{
    recall_tiling();
    recall_order();
    recall_storage();
    list_neighbours(b);
    tally_next_place(place);
}
*/

#endif
