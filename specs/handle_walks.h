/* What the handle heap's walker knows part of the way through the table. */
#ifndef HEAPPROOF_HANDLE_WALKS_H
#define HEAPPROOF_HANDLE_WALKS_H

/*@
predicate is_sound_entry(integer h) =
    agree(State[h], Words[h], Bytes[h], Marks[h]) && lies_inside(h);
predicate sound_below(integer n) = \forall integer h; is_number(h) && h < n ==> is_sound_entry(h);

// Piece `h` does not start inside any other piece whose handle is under `below`.
predicate starts_clear(integer h, integer below) = is_piece(h) ==>
    \forall integer g; is_piece(g) && g < below && g != h ==>
        Start[h] < Start[g] || Start[g] + Words[g] <= Start[h];
*/

/*@ ghost
/@ requires in_range: heap_usable;
   assigns \nothing;
   ensures stored: mirrored && sound_below(Count + 1) ==> recorded;
   ensures inside: mirrored && sound_below(Count + 1) ==> pieces_inside; @/
void sound_entries_are_stored(void)
{
    /@ assert key: unfolds(4, Total + 4); @/
    /@ assert fields: mirrored ==> \forall integer h; 0 < h <= Count ==>
           is_number(h) && field(h, 0) == Start[h]; @/
}
*/

#endif
