/* What the steps inside a call tell each other, and the lemmas that count words. */
#ifndef HEAPPROOF_HANDLE_STEPS_H
#define HEAPPROOF_HANDLE_STEPS_H

/*@
predicate cells_kept_outside{Before, After}(integer from, integer to) = \forall integer i;
    i < 2 * from || 2 * to <= i ==> \at(HandleCells[i], After) == \at(HandleCells[i], Before);

// Words `to` on hold the `words` words that were at `from`.
predicate copied{Before, After}(integer to, integer from, integer words) = \forall integer i;
    2 * to <= i < 2 * (to + words) ==>
        \at(HandleCells[i], After) == \at(HandleCells[i + 2 * (from - to)], Before);

// A copy that has got as far as cell `end`, and has changed nothing else.
predicate copied_up_to{Before, After}(integer to, integer from, integer end) =
    (\forall integer i; 2 * to <= i < end ==>
        \at(HandleCells[i], After) == \at(HandleCells[i + 2 * (from - to)], Before)) &&
    \forall integer i; i < 2 * to || end <= i ==>
        \at(HandleCells[i], After) == \at(HandleCells[i], Before);

// No piece but `own` has any of these words.
predicate vacant(integer from, integer to, integer own) = 0 <= from <= to <= table &&
    \forall integer h; is_piece(h) && h != own ==> Start[h] + Words[h] <= from || to <= Start[h];

// The pieces that start in this stretch may slide: they end in it, and nothing rests on its end.
predicate may_slide(integer from, integer to) = from <= to <= table &&
    \forall integer h; is_piece(h) && from <= Start[h] <= to ==>
        (Start[h] == to ? locked(h) : movable(h) && Start[h] + Words[h] <= to);

predicate slid{Before, After}(integer from, integer to, integer words, integer own) =
    \forall integer h; is_number(h) && h != own ==> \at(Start[h], After) ==
        \at(from <= Start[h] < to ? Start[h] - words : Start[h], Before);

predicate none_rose{Before, After} =
    \forall integer h; is_number(h) ==> \at(Start[h], After) <= \at(Start[h], Before);

// No piece lies across this word, and no movable one starts there.
predicate is_border(integer c) = 0 <= c <= table && \forall integer h; is_piece(h) ==>
    Start[h] + Words[h] <= c || c < Start[h] || (c == Start[h] && locked(h));

// Where the pieces under the ceiling end.
predicate is_level(integer level, integer c) =
    0 <= level <= c && supported(level) && clear(c, c - level);

predicate covers(integer h, integer w) = Start[h] <= w < Start[h] + Words[h];
*/

/* Each lemma is a ghost function whose loop is its proof by induction. */
/*@ ghost
/@ requires in_range: heap_usable && w < table;
   assigns \nothing;
   ensures at_most_one: laid_out ==> words_under(Count, w + 1) ==
       words_under(Count, w) + (\result != 0 ? 1 : 0);
   ensures owner: laid_out ==> (\result != 0 ? is_piece(\result) && covers(\result, w) :
       \forall integer h; is_piece(h) ==> !covers(h, w)); @/
uint32_t owner_of(uint32_t w)
{
    uint32_t owner = 0;
    /@ loop invariant in_range: owner <= n <= Count;
       loop invariant sum: laid_out ==>
           words_under(n, w + 1) == words_under(n, w) + (owner != 0 ? 1 : 0);
       loop invariant owner: laid_out ==> (owner != 0 ? is_piece(owner) && covers(owner, w) :
           \forall integer h; is_piece(h) && h <= n ==> !covers(h, w));
       loop assigns n, owner;
       loop variant Count - n; @/
    for (uint32_t n = 0; n < Count; n++) {
        /@ assert next: is_number(n + 1); @/
        if (Start[n + 1] <= w && w - Start[n + 1] < Words[n + 1])
            owner = n + 1;
    }
    return owner;
}

/@ requires in_range: heap_usable;
   assigns \nothing;
   ensures none: words_under(Count, 0) == 0; @/
void no_words_under_bottom(void)
{
    /@ loop invariant sum: n <= Count && words_under(n, 0) == 0;
       loop assigns n;
       loop variant Count - n; @/
    for (uint32_t n = 0; n < Count; n++) {}
}

/@ requires in_range: heap_usable;
   assigns \nothing;
   ensures fit: laid_out ==> used_words <= table; @/
void used_words_fit(void)
{
    no_words_under_bottom();
    /@ loop invariant sum: w <= table && (laid_out ==> words_under(Count, w) <= w);
       loop assigns w;
       loop variant table - w; @/
    for (uint32_t w = 0; w < Total - HANDLE_ENTRY_WORDS * Count; w++)
        owner_of(w);
}

/@ requires rules: heap_usable && laid_out && packed && is_level(level, table);
   assigns \nothing;
   ensures no_holes: nothing_locked ==> used_words == level; @/
void used_words_reach(uint32_t level)
{
    no_words_under_bottom();
    /@ loop invariant in_range: w <= table;
       loop invariant sum: nothing_locked ==>
           used_words == words_under(Count, w) + \max(0, level - w);
       loop invariant owned: nothing_locked && 0 < w <= level ==>
           \exists integer h; is_piece(h) && covers(h, w - 1);
       loop assigns w;
       loop variant w; @/
    for (uint32_t w = Total - HANDLE_ENTRY_WORDS * Count; w > 0; w--) {
        uint32_t owner = owner_of(w - 1);
        /@ assert ask: owner != 0 ==> asked(owner); @/
    }
}
*/

/*@ ghost
/@ requires skip: skip == (HANDLE_WORD_BYTES - at % HANDLE_WORD_BYTES) % HANDLE_WORD_BYTES;
   assigns \nothing;
   ensures aligned: (at + skip) % HANDLE_WORD_BYTES == 0; @/
void skip_aligns(uintptr_t at, size_t skip)
{
}
*/

#endif
