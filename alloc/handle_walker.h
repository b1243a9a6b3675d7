/* The handle heap's walker. It trusts the control structure's pointer and sizes, and no cell. */
#ifndef HEAPPROOF_HANDLE_WALKER_H
#define HEAPPROOF_HANDLE_WALKER_H

#include "handle_table.h"

#ifdef __FRAMAC__
#include "handle_walks.h"
#endif

/*@ requires ready: controls(heap) && 0 < handle <= Count;
    assigns \nothing;
    ensures accepts: readable(heap) ==> \result == HANDLE_SOUND;
    ensures rejects: mirrored && \result == HANDLE_SOUND ==> is_sound_entry(handle); */
static inline enum handle_rule check_entry(const struct handle_heap *heap, handle_id handle)
{
    struct entry entry = read_entry(heap, handle);
    if (entry.state > HANDLE_LOCKED)
        return HANDLE_BAD_STATE;
    if (entry.marks >= (entry.state == HANDLE_RELEASED ? 1 : 2 * HANDLE_PURGEABLE))
        return HANDLE_BAD_MARKS;
    bool misplaced = entry.state >= HANDLE_MOVABLE
                         ? (uint64_t)entry.start + entry.words > table_start(heap)
                         : entry.start != 0 || entry.bytes != 0;
    return misplaced ? HANDLE_BAD_PLACE : HANDLE_SOUND;
}

/*@ requires ready: controls(heap) && 0 < handle <= Count;
    assigns \nothing;
    ensures accepts: consistent(heap) ==> \result == HANDLE_SOUND;
    ensures rejects: recorded && pieces_inside && \result == HANDLE_SOUND ==>
        rests(handle, 0) && starts_clear(handle, Count + 1); */
static inline enum handle_rule check_neighbours(const struct handle_heap *heap, handle_id handle)
{
    struct entry entry = read_entry(heap, handle);
    bool rests = entry.state != HANDLE_MOVABLE || entry.start == 0;
    //@ assert ask: asked(handle);
    /*@ loop invariant in_range: 0 < other <= Count + 1;
        loop invariant may_rest: consistent(heap) && rests == 0 ==> \exists integer h;
            is_piece(h) && h >= other && Start[h] + Words[h] == Start[handle];
        loop invariant does_rest: recorded && pieces_inside && rests != 0 ==> rests(handle, 0);
        loop invariant clear: recorded && pieces_inside ==> starts_clear(handle, other);
        loop assigns other, rests;
        loop variant Count + 1 - other; */
    for (handle_id other = 1; other <= entry_count(heap); other++) {
        struct entry below = read_entry(heap, other);
        uint64_t end = (uint64_t)below.start + below.words;
        //@ assert pieces: recorded && pieces_inside && end != 0 ==> is_piece(other);
        if (entry.start < end && entry.start >= below.start && entry.words != 0 && other != handle)
            return HANDLE_PIECES_OVERLAP;
        if (entry.start == end)
            rests = true;
    }
    return rests ? HANDLE_SOUND : HANDLE_HOLE_BELOW;
}

/*@ requires ready: controls(heap);
    assigns \nothing;
    ensures accepts: well_formed(heap) ==> \result.broken == HANDLE_SOUND;
    ensures rejects: mirrored && \result.broken == HANDLE_SOUND ==> well_formed(heap); */
static inline struct handle_report first_broken_rule(const struct handle_heap *heap)
{
    uint32_t count = entry_count(heap);
    /*@ loop invariant in_range: 0 < handle <= Count + 1;
        loop invariant sound: mirrored ==> sound_below(handle);
        loop assigns handle;
        loop variant Count + 1 - handle; */
    for (handle_id handle = 1; handle <= count; handle++) {
        enum handle_rule rule = check_entry(heap, handle);
        if (rule != HANDLE_SOUND)
            return (struct handle_report){rule, handle, 0, 0};
    }
    //@ ghost sound_entries_are_stored();
    /*@ loop invariant in_range: 0 < handle <= Count + 1;
        loop invariant rest: mirrored ==> \forall integer h; asked(h) && h < handle ==> rests(h, 0);
        loop invariant clear: mirrored ==>
            \forall integer h; is_piece(h) && h < handle ==> starts_clear(h, Count + 1);
        loop assigns handle;
        loop variant Count + 1 - handle; */
    for (handle_id handle = 1; handle <= count; handle++) {
        enum handle_rule rule = check_neighbours(heap, handle);
        if (rule != HANDLE_SOUND)
            return (struct handle_report){rule, handle, 0, 0};
    }
    //@ assert apart: mirrored ==> pieces_apart;
    if (count != 0 && read_entry(heap, count).state == HANDLE_RELEASED)
        return (struct handle_report){HANDLE_TABLE_TOO_LONG, count, 0, 0};
    handle_id latest = (handle_id)heap->latest;
    if (latest != 0 && (latest > count || read_entry(heap, latest).state != HANDLE_RELEASED))
        return (struct handle_report){HANDLE_BAD_LATEST, latest, 0, 0};
    return (struct handle_report){HANDLE_SOUND, HANDLE_NONE, 0, 0};
}

/*@ requires ready: controls(heap);
    assigns \nothing;
    ensures in_range: \result <= table;
    ensures total: readable(heap) ==> \result == table - used_words; */
static inline uint32_t count_free_words(const struct handle_heap *heap)
{
    uint32_t top = table_start(heap);
    uint32_t left = top;
    /*@ loop invariant in_range: 0 < handle <= Count + 1 && left <= table;
        loop invariant sum: readable(heap) ==>
            left == \max(0, table - words_under(handle - 1, table));
        loop assigns handle, left;
        loop variant Count + 1 - handle; */
    for (handle_id handle = 1; handle <= entry_count(heap); handle++) {
        uint32_t words = read_entry(heap, handle).words;
        left -= words < left ? words : left;
    }
    //@ ghost used_words_fit();
    return left;
}

#endif
