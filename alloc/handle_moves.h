/* The handle heap's steps: everything that moves a piece or changes its entry. */
#ifndef HEAPPROOF_HANDLE_MOVES_H
#define HEAPPROOF_HANDLE_MOVES_H

#include "handle_table.h"

/* The two stretches may overlap only if the copy goes down. */
/*@ requires ready: cells == HandleCells && heap_usable && recorded && to + words <= table &&
        from + words <= table && (to <= from || from + words <= to);
    assigns HANDLE_CELLS;
    ensures stored: recorded;
    ensures copied: copied{Pre, Post}(to, from, words);
    ensures rest_kept: cells_kept_outside{Pre, Post}(to, to + words); */
static inline void copy_words(heap_cell *cells, uint32_t to, uint32_t from, uint32_t words)
{
    size_t at = 2 * (size_t)to, end = at + 2 * (size_t)words, source = 2 * (size_t)from;
    /* Compaction spends its time here. Four loads and then four stores compile to one wide move. */
    /*@ loop invariant in_range: 2 * to <= at <= end && source == at + 2 * (from - to);
        loop invariant copied: copied_up_to{Pre, Here}(to, from, at);
        loop assigns at, source, HANDLE_CELLS;
        loop variant end - at; */
    for (; end - at >= 4; at += 4, source += 4) {
        uint32_t first = cells[source], second = cells[source + 1];
        uint32_t third = cells[source + 2], fourth = cells[source + 3];
        cells[at] = first;
        cells[at + 1] = second;
        cells[at + 2] = third;
        cells[at + 3] = fourth;
    }
    /*@ loop invariant in_range: 2 * to <= at <= end && source == at + 2 * (from - to);
        loop invariant copied: copied_up_to{Pre, Here}(to, from, at);
        loop assigns at, source, HANDLE_CELLS;
        loop variant end - at; */
    for (; at < end; at++, source++)
        cells[at] = cells[source];
}

/*@ requires ready: cells == HandleCells && heap_usable && from <= to <= table;
    assigns HANDLE_CELLS;
    ensures reversed: \forall integer k; 2 * from <= k < 2 * to ==>
        HandleCells[k] == \old(HandleCells[2 * (from + to) - 1 - k]);
    ensures rest_kept: cells_kept_outside{Pre, Post}(from, to); */
static inline void reverse_cells(heap_cell *cells, uint32_t from, uint32_t to)
{
    /*@ loop invariant in_range: 2 * from <= low <= high && low + high == 2 * (from + to);
        loop invariant swapped: \forall integer k; 2 * from <= k < low || high <= k < 2 * to ==>
            HandleCells[k] == \at(HandleCells[2 * (from + to) - 1 - k], Pre);
        loop invariant rest_kept: \forall integer k;
            k < 2 * from || low <= k < high || 2 * to <= k ==>
                HandleCells[k] == \at(HandleCells[k], Pre);
        loop assigns low, high, HANDLE_CELLS;
        loop variant high - low; */
    for (uint32_t low = 2 * from, high = 2 * to; low < high; low++, high--) {
        uint32_t value = cells[low];
        cells[low] = cells[high - 1];
        cells[high - 1] = value;
    }
}

/* Swaps two stretches that touch. Three reversals do it with no spare memory. */
/*@ requires ready: cells == HandleCells && heap_usable && recorded &&
        from <= middle <= to <= table;
    assigns HANDLE_CELLS;
    ensures stored: recorded;
    ensures lowered: copied{Pre, Post}(from, middle, to - middle);
    ensures raised: copied{Pre, Post}(from + to - middle, from, middle - from);
    ensures rest_kept: cells_kept_outside{Pre, Post}(from, to); */
static inline void rotate_words(heap_cell *cells, uint32_t from, uint32_t middle, uint32_t to)
{
    reverse_cells(cells, from, middle);
    reverse_cells(cells, middle, to);
    reverse_cells(cells, from, to);
}

/* BUMP.HANDLES: follows pieces that have slid down by `words`. */
/*@ requires ready: controls(heap) && recorded && pieces_inside && 0 < words <= from;
    assigns HANDLE_CELLS, Start[..];
    ensures stored: recorded;
    ensures slid: slid{Pre, Post}(from, to, words, HANDLE_NONE);
    ensures pieces_untouched: cells_kept_outside{Pre, Post}(table, Total); */
static inline void lower_starts(struct handle_heap *heap, uint32_t from, uint32_t to,
                                uint32_t words)
{
    /*@ loop invariant in_range: 0 < handle <= Count + 1;
        loop invariant stored: recorded;
        loop invariant slid: \forall integer h; is_number(h) ==> Start[h] ==
            \at(Start[h], Pre) - (h < handle && from <= \at(Start[h], Pre) < to ? words : 0);
        loop invariant pieces_untouched: cells_kept_outside{Pre, Here}(table, Total);
        loop assigns handle, HANDLE_CELLS, Start[..];
        loop variant Count + 1 - handle; */
    for (handle_id handle = 1; handle <= entry_count(heap); handle++) {
        uint32_t start = read_entry(heap, handle).start;
        if (start >= from && start < to)
            write_start(heap, handle, start - words);
    }
}

/* Slides the rest of a run down over the hole between `from` and `to`. */
/*@ requires ready: readable(heap) && from < to && vacant(from, to, HANDLE_NONE) &&
        supported(from) && packed_but(to) && is_border(ceiling) && may_slide(to, ceiling);
    assigns HANDLE_CELLS, Start[..];
    ensures stored: recorded;
    ensures slid: slid{Pre, Post}(to, ceiling, to - from, HANDLE_NONE);
    ensures inside: pieces_inside;
    ensures apart: pieces_apart;
    ensures packed: packed;
    ensures contents_kept: pieces_kept{Pre, Post}; */
static inline void close_hole(struct handle_heap *heap, uint32_t from, uint32_t to,
                              uint32_t ceiling)
{
    uint32_t level = level_under(heap, ceiling);
    copy_words(heap->cells, from, to, level > to ? level - to : 0);
    lower_starts(heap, to, ceiling, to - from);
}

/* Makes a piece the last of its run, which ends at `level`. */
/*@ requires ready: consistent(heap) && movable(handle) && supported(level) &&
        Start[handle] < level && may_slide(Start[handle], level);
    assigns HANDLE_CELLS, Start[..];
    ensures stored: recorded;
    ensures last: Start[handle] + Words[handle] == level;
    ensures slid: slid{Pre, Post}(\old(Start[handle]) + Words[handle], level, Words[handle],
        handle);
    ensures inside: pieces_inside;
    ensures apart: pieces_apart;
    ensures packed: packed;
    ensures contents_kept: pieces_kept{Pre, Post}; */
static inline void lift_piece(struct handle_heap *heap, handle_id handle, uint32_t level)
{
    struct entry entry = read_entry(heap, handle);
    //@ assert ask: asked(handle) && is_piece(handle);
    //@ assert rests: supported(entry.start);
    uint32_t end = entry.start + entry.words;
    if (end == level)
        return;
    rotate_words(heap->cells, entry.start, end, level);
    lower_starts(heap, end, level, entry.words);
    write_start(heap, handle, level - entry.words);
}

/* Changes a handle's marks, or locks or unlocks its piece. */
/*@ requires ready: consistent(heap) && is_handle(handle) && marks < 2 * HANDLE_PURGEABLE &&
        (is_piece(handle) ? HANDLE_MOVABLE <= state <= HANDLE_LOCKED : state == HANDLE_PURGED);
    assigns HANDLE_CELLS, HANDLE_ENTRY(handle);
    ensures stored: recorded;
    ensures written: State[handle] == state && Marks[handle] == marks &&
        same_place{Pre, Post}(handle);
    ensures laid_out: laid_out;
    ensures packed: packed_but(state < \old(State[handle]) ? Start[handle] : 0);
    ensures contents_kept: pieces_kept{Pre, Post}; */
static inline void relabel(struct handle_heap *heap, handle_id handle, uint32_t state,
                           uint32_t marks)
{
    struct entry entry = read_entry(heap, handle);
    write_entry(heap, handle, (struct entry){entry.start, entry.bytes, state, marks, entry.words});
}

/* Gives a handle the piece at `start`, in place of any that it had. No contents move. */
/*@ requires ready: consistent(heap) && 0 < handle <= Count && !locked(handle) &&
        marks < 2 * HANDLE_PURGEABLE && vacant(start, start + words_of(bytes), handle) &&
        supported(start) && (is_piece(handle) ==> start != Start[handle] + Words[handle]);
    assigns HANDLE_CELLS, HANDLE_ENTRY(handle);
    ensures stored: recorded;
    ensures written: holds(handle, bytes) && Start[handle] == start && Marks[handle] == marks;
    ensures laid_out: laid_out;
    ensures packed: packed_but(\old(Start[handle] + Words[handle]));
    ensures pieces_untouched: cells_kept_outside{Pre, Post}(table, Total);
    ensures contents_kept: \old(!is_piece(handle) || start == Start[handle]) ==>
        pieces_kept{Pre, Post}; */
static inline void place_piece(struct handle_heap *heap, handle_id handle, uint32_t start,
                               size_t bytes, uint32_t marks)
{
    uint32_t words = piece_words(bytes);
    //@ assert number: is_number(handle);
    write_entry(heap, handle, (struct entry){start, (uint32_t)bytes, HANDLE_MOVABLE, marks, words});
}

/* Leaves a handle purged or released, and a hole where any piece of its was. */
/*@ requires ready: consistent(heap) && is_handle(handle) && !locked(handle) &&
        state <= HANDLE_PURGED;
    assigns HANDLE_CELLS, HANDLE_ENTRY(handle);
    ensures stored: recorded;
    ensures written: State[handle] == state && Start[handle] == 0 &&
        (state == HANDLE_PURGED ==> Marks[handle] == \old(Marks[handle]));
    ensures laid_out: laid_out;
    ensures packed: packed_but(\old(Start[handle] + Words[handle]));
    ensures supported: supported(\old(Start[handle]));
    ensures contents_kept: pieces_kept{Pre, Post}; */
static inline void empty_entry(struct handle_heap *heap, handle_id handle, uint32_t state)
{
    uint32_t marks = state == HANDLE_PURGED ? read_entry(heap, handle).marks : 0;
    //@ assert ask: asked(handle);
    //@ assert rests: supported(Start[handle]);
    write_entry(heap, handle, (struct entry){0, 0, state, marks, 0});
}

/* Purges or releases a piece, and compacts its run. */
/*@ requires ready: consistent(heap) && movable(handle) && state <= HANDLE_PURGED &&
        is_border(ceiling) && may_slide(Start[handle], ceiling);
    assigns HANDLE_CELLS, HANDLE_ENTRY(handle), Start[..];
    ensures consistent: consistent(heap);
    ensures written: State[handle] == state && Start[handle] == 0 &&
        (state == HANDLE_PURGED ==> Marks[handle] == \old(Marks[handle]));
    ensures slid: slid{Pre, Post}(\old(Start[handle] + Words[handle]), ceiling,
        \old(Words[handle]), handle);
    ensures contents_kept: pieces_kept{Pre, Post}; */
static inline void drop_piece(struct handle_heap *heap, handle_id handle, uint32_t state,
                              uint32_t ceiling)
{
    struct entry entry = read_entry(heap, handle);
    //@ assert piece: is_piece(handle);
    empty_entry(heap, handle, state);
    close_hole(heap, entry.start, entry.start + entry.words, ceiling);
}

/* Copies a piece to `start` and gives it its new size, which leaves a hole where it was. */
/*@ requires ready: consistent(heap) && movable(handle) && words_of(bytes) >= Words[handle] &&
        vacant(start, start + words_of(bytes), HANDLE_NONE) && supported(start) &&
        start != Start[handle] + Words[handle];
    assigns HANDLE_CELLS, HANDLE_ENTRY(handle);
    ensures readable: readable(heap);
    ensures written: holds(handle, bytes) && Start[handle] == start &&
        Marks[handle] == \old(Marks[handle]);
    ensures hole: \let from = \old(Start[handle]); \let to = from + \old(Words[handle]);
        vacant(from, to, HANDLE_NONE) && supported(from) && packed_but(to);
    ensures contents_kept: pieces_kept{Pre, Post}; */
static inline void copy_piece(struct handle_heap *heap, handle_id handle, uint32_t start,
                              size_t bytes)
{
    struct entry entry = read_entry(heap, handle);
    //@ assert ask: asked(handle) && is_piece(handle);
    //@ assert rests: supported(entry.start);
    copy_words(heap->cells, start, entry.start, entry.words);
    place_piece(heap, handle, start, bytes, entry.marks);
}

/*@ predicate is_resized{Before, After}(integer h, integer bytes) = holds{After}(h, bytes) &&
        \at(Marks[h], After) == \at(Marks[h], Before) && locked_stay{Before, After}; */

/* Resizes a piece into the gap at `start`, in another run, and compacts its own. */
/*@ requires ready: consistent(heap) && movable(handle) && words_of(bytes) >= Words[handle] &&
        vacant(start, start + words_of(bytes), HANDLE_NONE) && supported(start) &&
        start != Start[handle] + Words[handle];
    requires other_run: is_ceiling(ceiling) && !in_run(handle, ceiling) &&
        is_level(start, ceiling) && start + words_of(bytes) <= ceiling;
    assigns HANDLE_CELLS, HANDLE_ENTRY(handle), Start[..];
    ensures consistent: consistent(heap);
    ensures resized: is_resized{Pre, Post}(handle, bytes);
    ensures last: is_last_under(handle, ceiling);
    ensures contents_kept: pieces_kept{Pre, Post}; */
static inline void resize_elsewhere(struct handle_heap *heap, handle_id handle, uint32_t start,
                                    size_t bytes) /*@ ghost (uint32_t ceiling) */
{
    struct entry entry = read_entry(heap, handle);
    uint32_t end = entry.start + entry.words;
    copy_piece(heap, handle, start, bytes);
    close_hole(heap, entry.start, end, ceiling_over(heap, end));
}

/* Resizes a piece into the gap of its own run, which starts at `level`. */
/*@ requires ready: consistent(heap) && is_border(ceiling) && in_run(handle, ceiling) &&
        is_level(level, ceiling) && level + growth(handle, bytes) <= ceiling;
    assigns HANDLE_CELLS, HANDLE_ENTRY(handle), Start[..];
    ensures consistent: consistent(heap);
    ensures resized: is_resized{Pre, Post}(handle, bytes);
    ensures last: is_last_under(handle, ceiling);
    ensures contents_kept: pieces_kept{Pre, Post}; */
static inline void resize_at_home(struct handle_heap *heap, handle_id handle, uint32_t level,
                                  size_t bytes) /*@ ghost (uint32_t ceiling) */
{
    struct entry entry = read_entry(heap, handle);
    //@ assert piece: is_piece(handle) && entry.start + entry.words <= level;
    lift_piece(heap, handle, level);
    //@ assert ask: asked(handle);
    //@ assert rests: supported(level - entry.words);
    //@ assert last: vacant(level - entry.words, ceiling, handle) && is_border(ceiling);
    place_piece(heap, handle, level - entry.words, bytes, entry.marks);
}

#endif
