/* The handle heap's table: reading and writing an entry, and the searches over all of them. */
#ifndef HEAPPROOF_HANDLE_TABLE_H
#define HEAPPROOF_HANDLE_TABLE_H

#include "handle_types.h"

#ifdef __FRAMAC__
#include "handle_steps.h"
#endif

#define TOO_MANY_WORDS (HANDLE_MAX_WORDS + 1)

struct entry {
    uint32_t start;
    uint32_t bytes;
    uint32_t state;
    uint32_t marks;
    uint32_t words; /* not stored: it follows from the state and the bytes */
};

/*@ predicate is_entry(struct entry e, integer h) = e.start == Start[h] && e.bytes == Bytes[h] &&
        e.state == State[h] && e.marks == Marks[h] && e.words == Words[h];
    predicate is_sane(struct entry e) = agree(e.state, e.words, e.bytes, e.marks); */

/*@ assigns \nothing;
    ensures value: \result == words_of(bytes) && 0 < \result <= TOO_MANY_WORDS;
    ensures enough: \result < TOO_MANY_WORDS ==> bytes <= \result * HANDLE_WORD_BYTES; */
static inline uint32_t piece_words(size_t bytes)
{
    if (bytes > (size_t)HANDLE_MAX_WORDS * HANDLE_WORD_BYTES)
        return TOO_MANY_WORDS;
    return bytes == 0 ? 1 : (uint32_t)((bytes - 1) / HANDLE_WORD_BYTES + 1);
}

/*@ requires ready: controls(heap);
    assigns \nothing;
    ensures value: \result == Count; */
static inline uint32_t entry_count(const struct handle_heap *heap)
{
    return (uint32_t)heap->count;
}

/*@ requires ready: controls(heap) && HANDLE_ENTRY_WORDS * handle <= Total;
    assigns \nothing;
    ensures value: \result == Total - HANDLE_ENTRY_WORDS * handle; */
static inline uint32_t entry_word(const struct handle_heap *heap, handle_id handle)
{
    return (uint32_t)heap->words - HANDLE_ENTRY_WORDS * handle;
}

/*@ requires ready: controls(heap);
    assigns \nothing;
    ensures value: \result == table; */
static inline uint32_t table_start(const struct handle_heap *heap)
{
    return entry_word(heap, entry_count(heap));
}

/*@ requires ready: controls(heap) && 0 < handle <= Count;
    assigns \nothing;
    ensures in_range: is_number(handle) && \result.words <= TOO_MANY_WORDS;
    ensures value: recorded ==> is_entry(\result, handle) && is_sane(\result);
    ensures as_found: mirrored ==> is_entry(\result, handle) && sized(handle); */
static inline struct entry read_entry(const struct handle_heap *heap, handle_id handle)
{
    const heap_cell *cells = heap->cells + 2 * entry_word(heap, handle);
    uint32_t words = cells[2] >= HANDLE_MOVABLE ? piece_words(cells[1]) : 0;
    //@ assert key: unfolds(1, Total) && unfolds(4, Total + 4) && cells[0] == field(handle, 0);
    return (struct entry){cells[0], cells[1], cells[2], cells[3], words};
}

/* Any number will do: what is not in the table reads as released. */
/*@ requires ready: readable(heap);
    assigns \nothing;
    ensures value: is_handle(handle) ?
        handle <= Count && is_entry(\result, handle) && is_sane(\result) :
        \result.state == HANDLE_RELEASED && \result.marks == 0 && \result.bytes == 0; */
static inline struct entry look_up(const struct handle_heap *heap, handle_id handle)
{
    if (handle == HANDLE_NONE || handle > entry_count(heap))
        return (struct entry){0, 0, HANDLE_RELEASED, 0, 0};
    return read_entry(heap, handle);
}

/*@ requires ready: controls(heap) && recorded && 0 < handle <= Count && is_sane(entry);
    assigns HANDLE_CELLS, HANDLE_ENTRY(handle);
    ensures stored: recorded;
    ensures written: is_entry(entry, handle);
    ensures still_pieces: \forall integer h; \old(is_piece(h)) ==>
        is_piece(h) || (h == handle && entry.state < HANDLE_MOVABLE);
    ensures pieces_untouched: cells_kept_outside{Pre, Post}(table, Total); */
static inline void write_entry(struct handle_heap *heap, handle_id handle, struct entry entry)
{
    heap_cell *cells = heap->cells + 2 * entry_word(heap, handle);
    cells[0] = entry.start;
    cells[1] = entry.bytes;
    cells[2] = entry.state;
    cells[3] = entry.marks;
    /*@ ghost Start[handle] = entry.start; Bytes[handle] = entry.bytes;
        State[handle] = entry.state; Marks[handle] = entry.marks; Words[handle] = entry.words; */
}

/*@ requires ready: controls(heap) && recorded && 0 < handle <= Count;
    assigns HandleCells[2 * (Total - HANDLE_ENTRY_WORDS * handle)], Start[handle];
    ensures stored: recorded;
    ensures written: Start[handle] == start; */
static inline void write_start(struct handle_heap *heap, handle_id handle, uint32_t start)
{
    heap->cells[2 * entry_word(heap, handle)] = start;
    //@ ghost Start[handle] = start;
}

/* Makes the table one released entry longer. */
/*@ requires ready: readable(heap) && clear(table, HANDLE_ENTRY_WORDS);
    assigns HANDLE_CELLS, heap->count, Count, Marks[Count + 1];
    ensures longer: Count == \old(Count) + 1 && controls(heap);
    ensures stored: recorded;
    ensures inside: pieces_inside;
    ensures contents_kept: pieces_kept{Pre, Post}; */
static inline void add_entry(struct handle_heap *heap)
{
    heap_cell *cells = heap->cells + 2 * (table_start(heap) - HANDLE_ENTRY_WORDS);
    cells[0] = cells[1] = cells[2] = cells[3] = 0;
    heap->count++;
    //@ ghost Count++; Marks[Count] = 0;
    //@ assert new: is_number(Count);
}

/*@ requires ready: readable(heap);
    assigns heap->count, Count;
    ensures shorter: Count <= \old(Count) && (Count == 0 || State[Count] != HANDLE_RELEASED);
    ensures readable: readable(heap); */
static inline void trim_table(struct handle_heap *heap)
{
    /*@ loop invariant shorter: Count <= \at(Count, Pre) && controls(heap);
        loop invariant stored: recorded;
        loop invariant inside: pieces_inside;
        loop assigns heap->count, Count;
        loop variant Count; */
    while (heap->count > 0 && read_entry(heap, entry_count(heap)).state == HANDLE_RELEASED) {
        heap->count--;
        //@ ghost Count--;
    }
}

/*@ requires ready: well_formed(heap) && Held;
    assigns \nothing;
    ensures next: is_next_handle(heap, \result);
    ensures full: table_is_full <==> \result > Count; */
static inline handle_id next_handle(const struct handle_heap *heap)
{
    if (heap->latest != 0)
        return (handle_id)heap->latest;
    handle_id handle = 1;
    /*@ loop invariant in_range: 0 < handle <= Count + 1 && is_number(handle);
        loop invariant in_use: \forall integer h; 0 < h < handle ==> State[h] != HANDLE_RELEASED;
        loop assigns handle;
        loop variant Count + 1 - handle; */
    while (handle <= entry_count(heap) && read_entry(heap, handle).state != HANDLE_RELEASED)
        handle++;
    return handle;
}

/*@ predicate is_highest_end(integer end, integer n, integer c, integer least) =
        (\forall integer h; is_piece(h) && h <= n && State[h] >= least && Start[h] < c ==>
            Start[h] + Words[h] <= end) &&
        (end == 0 || \exists integer h;
            is_piece(h) && State[h] >= least && Start[h] < c && Start[h] + Words[h] == end); */

/* Where the highest piece under the ceiling ends, of those whose state is `least` or more. */
/*@ requires ready: readable(heap) && least >= HANDLE_MOVABLE;
    assigns \nothing;
    ensures highest: is_highest_end(\result, Count, ceiling, least); */
static inline uint32_t highest_end(const struct handle_heap *heap, uint32_t ceiling, uint32_t least)
{
    uint32_t end = 0;
    /*@ loop invariant in_range: 0 < handle <= Count + 1;
        loop invariant highest: is_highest_end(end, handle - 1, ceiling, least);
        loop assigns handle, end;
        loop variant Count + 1 - handle; */
    for (handle_id handle = 1; handle <= entry_count(heap); handle++) {
        struct entry entry = read_entry(heap, handle);
        //@ assert piece: entry.state >= least ==> is_piece(handle);
        if (entry.state >= least && entry.start < ceiling && entry.start + entry.words > end)
            end = entry.start + entry.words;
    }
    return end;
}

/* Where the gap under a ceiling starts. */
/*@ requires ready: readable(heap) && is_border(ceiling);
    assigns \nothing;
    ensures level: is_level(\result, ceiling);
    ensures widest: \forall integer words; clear(ceiling, words) <==> \result + words <= ceiling; */
static inline uint32_t level_under(const struct handle_heap *heap, uint32_t ceiling)
{
    return highest_end(heap, ceiling, HANDLE_MOVABLE);
}

/* Where the run under a ceiling starts. */
/*@ requires ready: readable(heap) && is_border(ceiling);
    assigns \nothing;
    ensures unlocked: may_slide(\result, ceiling);
    ensures floor: is_floor(\result, ceiling);
    ensures only_floor: \forall integer floor; is_floor(floor, ceiling) ==> floor == \result; */
static inline uint32_t floor_under(const struct handle_heap *heap, uint32_t ceiling)
{
    return highest_end(heap, ceiling, HANDLE_LOCKED);
}

/* The start of the lowest locked piece from `word` on, or else of the table. */
/*@ requires ready: readable(heap) && word <= table;
    assigns \nothing;
    ensures ceiling: is_ceiling(\result) && is_border(\result);
    ensures unlocked: may_slide(word, \result); */
static inline uint32_t ceiling_over(const struct handle_heap *heap, uint32_t word)
{
    uint32_t ceiling = table_start(heap);
    /*@ loop invariant in_range: 0 < handle <= Count + 1 && word <= ceiling <= table;
        loop invariant ceiling: is_ceiling(ceiling);
        loop invariant lowest: \forall integer h; locked(h) && h < handle ==>
            Start[h] < word || ceiling <= Start[h];
        loop assigns handle, ceiling;
        loop variant Count + 1 - handle; */
    for (handle_id handle = 1; handle <= entry_count(heap); handle++) {
        struct entry entry = read_entry(heap, handle);
        //@ assert lock: entry.state == HANDLE_LOCKED ==> locked(handle);
        if (entry.state == HANDLE_LOCKED && entry.start >= word && entry.start < ceiling)
            ceiling = entry.start;
    }
    return ceiling;
}

#endif
