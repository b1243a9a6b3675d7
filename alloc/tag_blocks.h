/* The steps from which both boundary-tag heaps are built.
 *
 * A call takes blocks apart into one run of words, the gap, and then cuts the gap into new blocks
 * from its low end. unlink_block and unseal_block put a block into the gap; link_block and
 * seal_block cut one from it. Each keeps every rule of specs/tag_state.h. */
#ifndef HEAPPROOF_TAG_BLOCKS_H
#define HEAPPROOF_TAG_BLOCKS_H

#include "tag_words.h"

/*@ requires ready: cells == Cells && consistent && listed(block);
    assigns \nothing;
    ensures next: adjacent(block, \result) && \result < Top; */
static inline uint32_t next_listed(const heap_cell *cells, uint32_t block)
{
    //@ ghost recall_tiling(); recall_storage(); list_neighbours(block);
    return read_link(cells, block);
}

/*@ requires ready: cells == Cells && consistent && listed(block);
    assigns \nothing;
    ensures previous: adjacent(\result, block) && \result < Top && block < Top; */
static inline uint32_t previous_listed(const heap_cell *cells, uint32_t block)
{
    //@ ghost recall_tiling(); recall_storage(); list_neighbours(block);
    return read_link(cells, block + 1);
}

/*@ requires ready: cells == Cells && consistent && listed(block);
    assigns \nothing;
    ensures size: \result == Free[block] && block + \result <= Top;
    ensures boundary_is_empty: \result == 0 <==> block == 0; */
static inline uint32_t listed_size(const heap_cell *cells, uint32_t block)
{
    //@ ghost recall_tiling(); recall_storage();
    return read_free_size(cells, block);
}

/*@ requires ready: cells == Cells && consistent && is_live(block);
    assigns \nothing;
    ensures size: \result == Live[block] && \result >= TAG_MIN_BLOCK;
    ensures inside: TAG_FIRST_BLOCK <= block && block + \result <= Top && Free[block] == 0;
    ensures edges: is_edge(block) && is_edge(block + \result); */
static inline uint32_t live_size(const heap_cell *cells, uint32_t block)
{
    //@ ghost recall_storage(); keep_apart(block);
    return read_tag(cells, block);
}

/* The size of the free block that starts at `edge`, or 0. An edge is a word inside no block. */
/*@ requires ready: cells == Cells && consistent && is_edge(edge) && !in_gap(edge);
    assigns \nothing;
    ensures size: \result == Free[edge] && edge + \result <= Top;
    ensures whole_block: \result == 0 || \result >= TAG_MIN_BLOCK;
    ensures none_beyond: Free[edge + \result] == 0; */
static inline uint32_t free_size_above(const heap_cell *cells, uint32_t edge)
{
    //@ ghost recall_tiling(); recall_storage();
    //@ assert starts_block: edge < Top ==> Owner[edge] == edge && is_block(edge);
    return read_free_size(cells, edge);
}

/* The size of the free block that ends at `edge`, or 0. */
/*@ requires ready: cells == Cells && consistent && is_edge(edge) && !in_gap(edge - 1);
    assigns \nothing;
    ensures size: \result == free_below(edge) && edge - \result >= TAG_FIRST_BLOCK;
    ensures found: \result != 0 ==> Free[edge - \result] == \result >= TAG_MIN_BLOCK;
    ensures none_beyond: no_free_block_ends_at(edge - \result); */
static inline uint32_t free_size_below(const heap_cell *cells, uint32_t edge)
{
    //@ ghost recall_tiling(); recall_storage();
    /*@ assert ends_block: \let b = Owner[edge - 1];
            edge > TAG_FIRST_BLOCK ==> is_block(b) && b + size_of(b) == edge; */
    return read_free_size(cells, edge - 1);
}

/*@ requires ready: cells == Cells && consistent &&
        is_free(block) && touches_gap(block, block + Free[block]);
    assigns TAG_CELLS(Top), Free[block], Next[..], Previous[..], TAG_ORDER, TAG_GAP;
    ensures consistent: consistent;
    ensures gone: Free[block] == 0 && gap_takes{Pre, Post}(block, block + \old(Free[block]));
    ensures places: places_close_up{Pre, Post}(block);
    ensures order_kept: order_kept{Pre, Post}(block);
    ensures no_new_seals: no_new_seals{Pre, Post};
    ensures contents_kept: contents_kept{Pre, Post}; */
static inline void unlink_block(heap_cell *cells, uint32_t block)
{
    //@ ghost recall_storage();
    uint32_t next = next_listed(cells, block);
    uint32_t previous = previous_listed(cells, block);
    write_link(cells, previous, next);
    write_link(cells, next + 1, previous);
    //@ ghost remove_free(block); keep_apart(previous); keep_apart(next);
    //@ assert live_tags: live_tags_stored;
    //@ assert free_tags: free_tags_stored;
    //@ assert links: links_stored;
}

/* Makes a free block, and lists it just before `next`. */
/*@ requires ready: cells == Cells && consistent && may_link(block, size) && listed(next);
    assigns TAG_CELLS(Top), Free[block], Next[..], Previous[..], Owner[..], TAG_ORDER, GapStart;
    ensures consistent: consistent;
    ensures made: Free[block] == size && \old(Free[block]) == 0 && GapStart == block + size;
    ensures joined: Next[block] == next && Previous[next] == block &&
        Next[\old(Previous[next])] == block;
    ensures places: places_open_up{Pre, Post}(block, \old(place_for(next)));
    ensures order_kept: order_kept{Pre, Post}(block);
    ensures no_new_seals: no_new_seals{Pre, Post};
    ensures contents_kept: contents_kept{Pre, Post}; */
static inline void link_block(heap_cell *cells, uint32_t block, uint32_t size, uint32_t next)
{
    //@ ghost recall_storage();
    uint32_t previous = previous_listed(cells, next);
    write_tag(cells, block, TAG_FREE + size);
    write_tag(cells, block + size - 1, TAG_FREE + size);
    write_link(cells, block, next);
    write_link(cells, block + 1, previous);
    write_link(cells, previous, block);
    write_link(cells, next + 1, block);
    //@ ghost add_free(block, size, next);
    //@ ghost keep_apart(block); keep_apart(previous); keep_apart(next);
    //@ assert live_tags: live_tags_stored;
    //@ assert free_tags: free_tags_stored;
    //@ assert links: links_stored;
}

/* Makes a live block, or moves the end of one that `was` another size. */
/*@ requires ready: controls(heap) && consistent && counts(heap) &&
        may_seal(block, size) && was == Live[block];
    assigns TAG_CELLS(Top), Live[block], LiveBelow[..], Owner[..], TAG_GAP, heap->used, heap->peak;
    ensures consistent: consistent && counts(heap);
    ensures made: Live[block] == size;
    ensures gap: GapStart == block + size && GapEnd == \old(room_end(block));
    ensures peak: peak_follows{Pre, Post}(heap);
    ensures contents_kept: contents_kept{Pre, Post}; */
static inline void seal_block(struct tag_heap *heap, uint32_t block, uint32_t was, uint32_t size)
{
    heap_cell *cells = heap->cells;
    //@ ghost recall_storage();
    write_tag(cells, block, size);
    write_link(cells, block, TAG_SEAL + block);
    write_tag(cells, block + size - 1, size);
    write_link(cells, block + size - 1, TAG_LAST_SEAL + block);
    //@ ghost add_live(block, size); keep_apart(block);
    //@ assert live_tags: live_tags_stored;
    //@ assert free_tags: free_tags_stored;
    //@ assert links: links_stored;
    //@ ghost live_words_fit();
    heap->used += (int32_t)size - (int32_t)was;
    if (heap->used > heap->peak)
        heap->peak = heap->used;
}

/* Wiping the first seal is enough: no check passes without it, and the last cannot stand in. */
/*@ requires ready: controls(heap) && consistent && counts(heap) && no_gap &&
        is_live(block) && size == Live[block];
    assigns Cells[2 * block + 1], Live[block], LiveBelow[..], TAG_GAP, heap->used;
    ensures consistent: consistent && counts(heap);
    ensures gone: Live[block] == 0 && GapStart == block && GapEnd == block + size;
    ensures used: heap->used == \old(heap->used) - size;
    ensures edges: is_edge(GapStart) && is_edge(GapEnd);
    ensures wiped: link(block) == 0;
    ensures contents_kept: contents_kept{Pre, Post}; */
static inline void unseal_block(struct tag_heap *heap, uint32_t block, uint32_t size)
{
    //@ ghost recall_storage(); keep_apart(block);
    write_link(heap->cells, block, 0);
    //@ ghost remove_live(block);
    heap->used -= (int32_t)size;
}

/*@ requires inside: \valid(heap) && reaches(heap->cells, top);
    assigns Cells[2 * top], Cells[2 * top + 1], heap->top, Top;
    ensures moved: heap->top == top && Top == top;
    ensures stored: tag(top) == 1 && link(top) == TAG_SEAL + top; */
static inline void place_top(struct tag_heap *heap, uint32_t top)
{
    write_tag(heap->cells, top, 1);
    write_link(heap->cells, top, TAG_SEAL + top);
    heap->top = (int32_t)top;
    //@ ghost Top = top;
}

/*@ requires inside: \valid(heap) && reaches(heap->cells, top) && top + 1 >= TAG_MIN_WORDS;
    assigns TAG_CELLS(top), TAG_BLOCKS, heap->top, Top;
    ensures consistent: consistent;
    ensures totalled: totalled && live_words == 0;
    ensures sized: heap->top == top && Top == top;
    ensures all_gap: GapStart == TAG_FIRST_BLOCK && GapEnd == top;
    ensures no_blocks: no_block_starts_in(0, TAG_MAX_WORDS); */
static inline void lay_boundaries(struct tag_heap *heap, uint32_t top)
{
    write_tag(heap->cells, 0, TAG_FIRST_BLOCK);
    write_tag(heap->cells, 1, TAG_FIRST_BLOCK);
    write_link(heap->cells, 0, 0);
    write_link(heap->cells, 1, 0);
    place_top(heap, top);
    /*@ ghost forget_blocks(); Length = Place[0] = At[0] = Next[0] = Previous[0] = 0;
              GapStart = TAG_FIRST_BLOCK; GapEnd = top; */
}

/*@ requires ready: \valid(heap) && TAG_MIN_WORDS <= top + 1 <= TAG_MAX_WORDS &&
        \valid(cells + (0 .. 2 * top + 1)) && is_word_address(cells_address(cells));
    assigns *heap, cells[0 .. 2 * top + 1], Cells, Top, TAG_BLOCKS;
    ensures placed: Cells == cells && Top == top;
    ensures valid: controls(heap) && well_formed(heap);
    ensures fresh: is_fresh(heap); */
static inline void format_cells(struct tag_heap *heap, heap_cell *cells, uint32_t top)
{
    heap->cells = cells;
    heap->used = heap->peak = heap->refusals = 0;
    heap->on_misuse = NULL;
    heap->misuse_context = NULL;
    //@ ghost Cells = cells;
    lay_boundaries(heap, top);
    link_block(cells, TAG_FIRST_BLOCK, top - TAG_FIRST_BLOCK, 0);
}

/*@ assigns \nothing;
    ensures value: \result == arena_skip(arena) && \result < TAG_WORD_BYTES;
    ensures aligns: is_word_address(address(arena) + \result) &&
        (address(arena) + \result) % sizeof(heap_cell) == 0; */
static inline size_t bytes_to_skip(const void *arena)
{
    return (TAG_WORD_BYTES - address_of(arena) % TAG_WORD_BYTES) % TAG_WORD_BYTES;
}

/*@ requires ready: \valid(heap) && arena_given(arena, bytes);
    assigns *heap, TAG_ARENA(arena, bytes), Arena, Cells, Top, TAG_BLOCKS;
    ensures status: \result == arena_status(arena_words(arena, bytes));
    ensures valid: \result == TAG_OK ==> controls(heap) && well_formed(heap);
    ensures watched: \result == TAG_OK ==> bytes_unwritten;
    ensures in_arena: \result == TAG_OK ==> lies_in(arena, bytes);
    ensures fresh: \result == TAG_OK ==> is_fresh(heap);
    ensures refusal_changes_nothing: \result != TAG_OK ==>
        *heap == \old(*heap) && untouched{Pre, Post}(arena); */
static inline enum tag_status format_arena(struct tag_heap *heap, void *arena, size_t bytes)
{
    size_t skip = bytes_to_skip(arena);
    size_t words = arena == NULL || bytes < skip ? 0 : (bytes - skip) / TAG_WORD_BYTES;
    if (words < TAG_MIN_WORDS)
        return TAG_ARENA_TOO_SMALL;
    if (words > TAG_MAX_WORDS)
        return TAG_ARENA_TOO_LARGE;
    //@ ghost Arena = (char *)arena + skip; Watched = 0; WatchedByte = Arena[0];
    format_cells(heap, cells_from(arena, skip), (uint32_t)words - 1);
    //@ assert measured: skip == arena_skip(arena) && Top + 1 == arena_words(arena, bytes);
    //@ assert same_memory: Cells == first_cell(arena) && same_memory(Cells, Arena);
    //@ assert key: unfolds(5, words);
    //@ assert aligned: word_address(0) % TAG_WORD_BYTES == 0;
    //@ assert inside: word_address(Top + 1) <= address(arena) + bytes;
    return TAG_OK;
}

/* The words to skip so that the payload's address is a multiple of `step` words. */
/*@ requires ready: cells == Cells && arena_usable && is_word_address(cells_address(Cells)) &&
        is_word(block) && is_step(step);
    assigns \nothing;
    ensures value: \result == padding_of(block, step);
    ensures plain: step == 1 ==> \result == 0;
    ensures in_range: \result == 0 || TAG_MIN_BLOCK <= \result <= \min(step + 2, TAG_MAX_WORDS);
    ensures aligns: \result < TAG_MAX_WORDS ==> on_step(block + \result, step); */
static inline uint32_t block_padding(heap_cell *cells, uint32_t block, size_t step)
{
    if (step == 1)
        return 0;
    size_t payload = address_of(pointer_to(cells, 0)) / TAG_WORD_BYTES + block + 1;
    size_t past = payload % step;
    //@ ghost next_multiples(payload, step);
    if (past == 0)
        return 0;
    size_t words = step - past < TAG_MIN_BLOCK ? 2 * step - past : step - past;
    return words < TAG_MAX_WORDS ? (uint32_t)words : TAG_MAX_WORDS;
}

/*@ assigns \nothing;
    ensures value: \result != 0 <==> room_for(room, size, exact); */
static inline bool room_holds(uint32_t room, uint32_t size, bool exact)
{
    return room >= size && (!exact || room == size || room - size >= TAG_MIN_BLOCK);
}

/* The first block from `start` that fits, or 0. */
/*@ requires ready: cells == Cells && consistent && is_word_address(cells_address(Cells)) &&
        listed(start) && is_request(size, step);
    assigns \nothing;
    ensures first: \result != 0 ==> first_fit_from(start, \result, size, step, exact);
    ensures none: \result == 0 ==> nothing_fits(size, step, exact); */
TAG_HOT uint32_t find_block(heap_cell *cells, uint32_t start, uint32_t size, size_t step,
                            bool exact)
{
    //@ ghost recall_order();
    uint32_t block = start;
    /*@ loop invariant member: listed(block);
        loop invariant passed_over: \forall integer b;
            fits(b, size, step, exact) ==> distance(start, b) >= distance(start, block);
        loop assigns block;
        loop variant Length - distance(start, block); */
    do {
        if (room_holds(listed_size(cells, block), block_padding(cells, block, step) + size, exact))
            return block;
        block = next_listed(cells, block);
    } while (block != start);
    return 0;
}

/* Cuts a live block from a free one. What is left on either side is listed just before `next`. */
/*@ requires ready: controls(heap) && well_formed(heap) &&
        is_free(from) && room_for(Free[from], padding + size, 1) &&
        size >= TAG_MIN_BLOCK && (padding == 0 || padding >= TAG_MIN_BLOCK) &&
        listed(next) && next != from;
    assigns TAG_CELLS(Top), TAG_BLOCKS, Taken, heap->used, heap->peak;
    ensures valid: well_formed(heap);
    ensures made: Taken == from && Live[from + padding] == size && could_be_block(from + padding) &&
        from + padding + size <= Top;
    ensures leftovers: Free[from] == padding && listed(next) &&
        Free[from + padding + size] == \old(Free[from]) - padding - size;
    ensures leftovers_listed: leftovers_precede(from + padding, next);
    ensures disjoint: was_unused{Pre, Post}(from + padding);
    ensures sizes_kept: sizes_kept{Pre, Post}(from + padding, NO_BLOCK);
    ensures contents_kept: contents_kept{Pre, Post};
    ensures order_kept: order_kept{Pre, Post}(from);
    ensures peak: peak_follows{Pre, Post}(heap); */
TAG_HOT void carve_block(struct tag_heap *heap, uint32_t from, uint32_t padding, uint32_t size,
                         uint32_t next)
{
    heap_cell *cells = heap->cells;
    //@ ghost recall_tiling();
    uint32_t rest = listed_size(cells, from) - padding - size;
    //@ ghost Taken = from;
    unlink_block(cells, from);
    if (padding != 0)
        link_block(cells, from, padding, next);
    seal_block(heap, from + padding, 0, size);
    if (rest != 0)
        link_block(cells, from + padding + size, rest, next);
}

/* Takes what block_from gave. */
/*@ requires ready: controls(heap) && consistent && (block == 0 || could_be_block(block)) &&
        (looks_live(block) ==> is_live(block));
    requires locked: may_read;
    assigns \nothing;
    ensures status: \result == block_status(block); */
static inline enum tag_status check_block(const struct tag_heap *heap, uint32_t block)
{
    //@ ghost recall_tiling(); recall_storage();
    if (block == 0)
        return TAG_WILD_POINTER;
    const heap_cell *cells = heap->cells;
    uint32_t size = read_tag(cells, block);
    if (read_link(cells, block) != TAG_SEAL + block || size < TAG_MIN_BLOCK ||
        size > (uint32_t)heap->top - block)
        return TAG_NOT_IN_USE;
    uint32_t last = block + size - 1;
    if (read_tag(cells, last) != size || read_link(cells, last) != TAG_LAST_SEAL + block)
        return TAG_NOT_IN_USE;
    return TAG_OK;
}

/*@ requires controls: controls(heap);
    requires unlocked: may_report;
    assigns TAG_REPORT;
    ensures same: \result == status;
    ensures reported: reported{Pre, Post}(heap, pointer, status); */
static inline enum tag_status report_misuse(const struct tag_heap *heap, enum tag_status status,
                                            const void *pointer)
{
    if (status >= TAG_WILD_POINTER && heap->on_misuse != NULL)
        //@ calls tag_any_misuse_handler;
        heap->on_misuse(heap->misuse_context, status, pointer);
    return status;
}

/*@ requires heap: \valid(heap);
    assigns heap->refusals;
    ensures failed: failed(\result, TAG_NO_SPACE);
    ensures counted: refusal_counted{Pre, Post}(heap, TAG_NO_SPACE); */
static inline struct tag_result refuse(struct tag_heap *heap)
{
    heap->refusals += heap->refusals < INT32_MAX;
    return result_without(TAG_NO_SPACE);
}

#endif
