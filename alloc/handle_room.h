/* How the handle heap finds room: it first chooses a run without changing anything, so that a
 * refusal purges nothing, and then purges there if it has to. */
#ifndef HEAPPROOF_HANDLE_ROOM_H
#define HEAPPROOF_HANDLE_ROOM_H

#include "handle_moves.h"

#define NO_RUN UINT32_MAX

/* Runs are named by their ceilings. */
struct request {
    uint32_t home;
    uint32_t at_home;   /* the words that it needs in the home run */
    uint32_t elsewhere; /* and in any other */
    handle_id spared;   /* is not to be purged */
};

/*@ predicate suits(integer c, integer words, integer spared, integer may_purge) =
        may_purge != 0 ? can_free(c, words, spared) : clear(c, words);
    logic integer need(struct request r, integer c) = c == r.home ? r.at_home : r.elsewhere;
    predicate may_serve(struct request r, integer c) = is_ceiling(c) && is_border(c) &&
        (clear(c, need(r, c)) || can_free(c, need(r, c), r.spared)); */

/*@ assigns \nothing;
    ensures value: \result != 0 <==> entry.state == HANDLE_MOVABLE &&
        entry.marks >= HANDLE_PURGEABLE && floor <= entry.start < ceiling; */
static inline bool is_purgeable_in(struct entry entry, uint32_t floor, uint32_t ceiling)
{
    return entry.state == HANDLE_MOVABLE && entry.marks >= HANDLE_PURGEABLE &&
           entry.start >= floor && entry.start < ceiling;
}

/*@ requires ready: readable(heap) && is_border(ceiling);
    assigns \nothing;
    ensures sum: \result == purgeable_words(Count, floor, ceiling, spared);
    ensures in_range: \result <= Count * TOO_MANY_WORDS; */
static inline uint64_t count_purgeable(const struct handle_heap *heap, uint32_t floor,
                                       uint32_t ceiling, handle_id spared)
{
    uint64_t words = 0;
    /*@ loop invariant in_range: 0 < handle <= Count + 1 && words <= (handle - 1) * TOO_MANY_WORDS;
        loop invariant sum: words == purgeable_words(handle - 1, floor, ceiling, spared);
        loop assigns handle, words;
        loop variant Count + 1 - handle; */
    for (handle_id handle = 1; handle <= entry_count(heap); handle++) {
        struct entry entry = read_entry(heap, handle);
        if (handle != spared && is_purgeable_in(entry, floor, ceiling))
            words += entry.words;
    }
    return words;
}

/*@ requires ready: readable(heap) && is_ceiling(ceiling);
    assigns \nothing;
    ensures edge: is_border(ceiling);
    ensures suits: \result != 0 ==> suits(ceiling, words, spared, may_purge);
    ensures fails: \result == 0 ==> fails(ceiling, words, spared, may_purge); */
static inline bool has_room(const struct handle_heap *heap, uint32_t ceiling, uint32_t words,
                            handle_id spared, bool may_purge)
{
    //@ assert edge: is_border(ceiling);
    uint64_t room = ceiling - level_under(heap, ceiling);
    if (may_purge)
        room += count_purgeable(heap, floor_under(heap, ceiling), ceiling, spared);
    return room >= words;
}

/*@ requires ready: readable(heap) && is_ceiling(request.home);
    assigns \nothing;
    ensures serves: \result != NO_RUN ==> may_serve(request, \result);
    ensures home_first: may_purge == 0 && clear(request.home, request.at_home) ==>
        \result == request.home && \result != NO_RUN;
    ensures first: \result != NO_RUN ==>
        (may_purge == 0 ==> clear(\result, need(request, \result))) &&
        earlier_runs_fail(\result, request.home, request.at_home, request.elsewhere,
                          request.spared, may_purge);
    ensures no_gap: may_purge == 0 && \result == NO_RUN ==>
        no_gap_holds(request.home, request.at_home, request.elsewhere);
    ensures none: may_purge != 0 && \result == NO_RUN ==>
        no_room(request.home, request.at_home, request.elsewhere, request.spared); */
static inline uint32_t first_run(const struct handle_heap *heap, struct request request,
                                 bool may_purge)
{
    uint32_t top = table_start(heap);
    if (has_room(heap, request.home, request.at_home, request.spared, may_purge))
        return request.home;
    if (top != request.home && has_room(heap, top, request.elsewhere, request.spared, may_purge))
        return top;
    /*@ loop invariant in_range: 0 < handle <= Count + 1;
        loop invariant none: \forall integer h;
            locked(h) && h < handle && Start[h] != request.home ==>
                fails(Start[h], request.elsewhere, request.spared, may_purge);
        loop assigns handle;
        loop variant Count + 1 - handle; */
    for (handle_id handle = 1; handle <= entry_count(heap); handle++) {
        struct entry entry = read_entry(heap, handle);
        //@ assert lock: entry.state == HANDLE_LOCKED ==> locked(handle);
        if (entry.state == HANDLE_LOCKED && entry.start != request.home &&
            has_room(heap, entry.start, request.elsewhere, request.spared, may_purge))
            return entry.start;
    }
    return NO_RUN;
}

/*@ requires ready: readable(heap) && is_ceiling(request.home);
    assigns \nothing;
    ensures serves: \result != NO_RUN ==> may_serve(request, \result);
    ensures home_first: clear(request.home, request.at_home) ==>
        \result == request.home && \result != NO_RUN;
    ensures first: \result != NO_RUN ==>
        is_first_run(\result, request.home, request.at_home, request.elsewhere, request.spared);
    ensures none: \result == NO_RUN ==>
        no_room(request.home, request.at_home, request.elsewhere, request.spared); */
static inline uint32_t choose_run(const struct handle_heap *heap, struct request request)
{
    uint32_t ceiling = first_run(heap, request, false);
    return ceiling != NO_RUN ? ceiling : first_run(heap, request, true);
}

/* Of the handles below `n` some were purged, and the other pieces of one run slid down in it. */
/*@ predicate thinned{Before, After}(integer floor, integer c, integer spared, integer n) =
        \forall integer h; is_number(h) ==>
            (h < n && h != spared && purged{Before, After}(h) && \at(Start[h], After) == 0) ||
            (kept{Before, After}(h) && (\at(is_piece(h) && floor <= Start[h] < c, Before) ?
                floor <= \at(Start[h], After) <= \at(Start[h], Before) :
                \at(Start[h], After) == \at(Start[h], Before))); */

/*@ requires ready: consistent(heap) && is_border(ceiling) && may_slide(floor, ceiling) &&
        movable(handle) && floor <= Start[handle] < ceiling && clear(ceiling, gap);
    assigns HANDLE_CELLS, HANDLE_ENTRY(handle), Start[..];
    ensures consistent: consistent(heap);
    ensures same_run: is_border(ceiling) && may_slide(floor, ceiling);
    ensures wider: clear(ceiling, gap + \old(Words[handle]));
    ensures purged: State[handle] == HANDLE_PURGED && Start[handle] == 0 &&
        Marks[handle] == \old(Marks[handle]);
    ensures stay_in_run: \forall integer h; is_number(h) && h != handle ==>
        (\old(is_piece(h) && floor <= Start[h] < ceiling) ? floor <= Start[h] <= \old(Start[h]) :
            Start[h] == \old(Start[h]));
    ensures contents_kept: pieces_kept{Pre, Post}; */
static inline void purge_piece(struct handle_heap *heap, handle_id handle, uint32_t ceiling)
/*@ ghost (uint32_t floor, uint32_t gap) */
{
    //@ assert piece: is_piece(handle);
    drop_piece(heap, handle, HANDLE_PURGED, ceiling);
}

/*@ predicate made_room{Before, After}(integer c, integer spared) =
        others_kept_or_purged{Before, After}(HANDLE_NONE) && locked_stay{Before, After} &&
        none_rose{Before, After} && (movable{Before}(spared) ==> kept{Before, After}(spared) &&
            (in_run{Before}(spared, c) <==> in_run{After}(spared, c))); */

/*@ requires ready: consistent(heap) && is_border(ceiling) && clear(ceiling, gap) &&
        !clear(ceiling, gap + 1) && can_free(ceiling, words, spared);
    assigns HANDLE_CELLS, HANDLE_ENTRIES;
    ensures consistent: consistent(heap) && is_border(ceiling);
    ensures enough: clear(ceiling, words);
    ensures made_room: made_room{Pre, Post}(ceiling, spared);
    ensures in_order: purged_in_order{Pre, Post}(ceiling, words, spared);
    ensures contents_kept: pieces_kept{Pre, Post}; */
static inline void purge_run(struct handle_heap *heap, uint32_t ceiling, uint32_t gap,
                             uint32_t words, handle_id spared)
{
    uint32_t floor = floor_under(heap, ceiling);
    uint32_t room = gap;
    //@ assert key: unfolds(2, Total);
    //@ assert enough: gap + purgeable_words(Count, floor, ceiling, spared) >= words;
    /*@ loop invariant in_range: 0 < handle <= Count + 1;
        loop invariant consistent: consistent(heap);
        loop invariant same_run: is_border(ceiling) && may_slide(floor, ceiling);
        loop invariant clear: clear(ceiling, room);
        loop invariant sum: room == gap + purgeable_words{Pre}(handle - 1, floor, ceiling, spared);
        loop invariant thinned: thinned{Pre, Here}(floor, ceiling, spared, handle);
        loop invariant all_lower: \forall integer h; h < handle && h != spared &&
            \at(in_run(h, ceiling) && purgeable(h), Pre) ==> State[h] == HANDLE_PURGED;
        loop invariant needed: \forall integer h; movable{Pre}(h) && State[h] == HANDLE_PURGED ==>
            h < handle && is_needed{Pre}(h, ceiling, words, spared);
        loop invariant contents_kept: pieces_kept{Pre, Here};
        loop assigns handle, room, HANDLE_CELLS, HANDLE_ENTRIES;
        loop variant Count + 1 - handle; */
    for (handle_id handle = 1; room < words; handle++) {
        //@ assert more: handle <= Count;
        struct entry entry = read_entry(heap, handle);
        if (handle != spared && is_purgeable_in(entry, floor, ceiling)) {
            //@ assert needed: is_needed{Pre}(handle, ceiling, words, spared);
            purge_piece(heap, handle, ceiling) /*@ ghost (floor, room) */;
            room += entry.words;
        }
    }
}

/* Widens the gap under a ceiling to `words`, if it is less. Returns where the gap starts. */
/*@ requires ready: consistent(heap) && is_border(ceiling) &&
        (clear(ceiling, words) || can_free(ceiling, words, spared));
    assigns HANDLE_CELLS, HANDLE_ENTRIES;
    ensures consistent: consistent(heap) && is_border(ceiling);
    ensures enough: is_level(\result, ceiling) && \result + words <= ceiling;
    ensures made_room: made_room{Pre, Post}(ceiling, spared);
    ensures in_order: purged_in_order{Pre, Post}(ceiling, words, spared);
    ensures only_if_needed: \old(clear(ceiling, words)) ==>
        others_untouched{Pre, Post}(HANDLE_NONE);
    ensures contents_kept: pieces_kept{Pre, Post}; */
static inline uint32_t make_room(struct handle_heap *heap, uint32_t ceiling, uint32_t words,
                                 handle_id spared)
{
    uint32_t level = level_under(heap, ceiling);
    if (ceiling - level >= words)
        return level;
    purge_run(heap, ceiling, ceiling - level, words, spared);
    return level_under(heap, ceiling);
}

#endif
