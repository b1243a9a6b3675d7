/* The Pascal heap. pascal_heap.h gives the rules and the contracts; tag_blocks.h has the steps. */
#include "pascal_heap.h"

#include "tag_blocks.h"
#include "tag_extras.h"
#include "tag_walker.h"

/* Makes the gap and its free neighbours one free block, at the end of the list. Returns it. */
/*@ requires ready: cells == Cells && consistent && GapStart == start && GapEnd == end &&
        start + TAG_MIN_BLOCK <= end && is_edge(start) && is_edge(end);
    assigns TAG_CELLS(Top), TAG_LIST;
    ensures consistent: consistent && no_gap;
    ensures merged: \result == start - \old(free_below(start)) && is_free(\result) &&
        \result != 0 && \result + Free[\result] == end + \old(Free[end]) &&
        (\result == start || \result + TAG_MIN_BLOCK <= start);
    ensures others_stay: \forall integer b; b != end && \old(is_free(b)) ==> is_free(b);
    ensures none_joined: none_joined_but{Pre, Post}(start);
    ensures last: Next[\result] == 0;
    ensures order_kept: order_kept{Pre, Post}(\result);
    ensures contents_kept: contents_kept{Pre, Post};
    ensures no_new_seals: no_new_seals{Pre, Post}; */
static inline uint32_t close_gap(heap_cell *cells, uint32_t start, uint32_t end)
{
    uint32_t below = free_size_below(cells, start);
    uint32_t above = free_size_above(cells, end);
    if (above != 0)
        unlink_block(cells, end);
    if (below != 0)
        unlink_block(cells, start - below);
    link_block(cells, start - below, below + (end - start) + above, 0);
    return start - below;
}

/* Moves the upper boundary up, which leaves the gap below it. */
/*@ requires ready: pascal_valid(heap) && Top < top < TAG_MAX_WORDS && owns_words_to(top);
    assigns Cells[2 * top], Cells[2 * top + 1], heap->tags.top, Top, TAG_GAP;
    ensures moved: Top == top && GapStart == \old(Top) && GapEnd == top;
    ensures intact: pascal_controls(heap) && counts(&heap->tags);
    ensures consistent: consistent;
    ensures edges: is_edge(GapStart) && is_edge(GapEnd) && Free[top] == 0;
    ensures contents_kept: contents_kept{Pre, Post}; */
static void raise_top(struct pascal_heap *heap, uint32_t top)
{
    //@ ghost recall_tiling(); recall_storage(); GapStart = Top; GapEnd = top;
    place_top(&heap->tags, top);
    //@ assert tiled: tiled;
}

/* Grows the heap, and returns its last block. */
/*@ requires ready: pascal_valid(heap) && growth_status(words) == TAG_OK &&
        owns_words_to(Top + words);
    assigns TAG_CELLS(Top + words), TAG_LIST, Top, heap->tags.top;
    ensures valid: pascal_valid(heap);
    ensures grown: Top == \old(Top) + words && \result == \old(Top - free_below(Top));
    ensures room: \result != 0 && is_free(\result) && room_for(Free[\result], words, 1);
    ensures others_stay: \forall integer b; \old(is_free(b)) ==> is_free(b);
    ensures goes_last: new_space_went_last{Pre, Post};
    ensures contents_kept: contents_kept{Pre, Post}; */
static uint32_t extend(struct pascal_heap *heap, uint32_t words)
{
    uint32_t top = (uint32_t)heap->tags.top;
    raise_top(heap, top + words);
    return close_gap(heap->tags.cells, top, top + words);
}

/* Asks the hook for the words that a request needs. Returns them, or 0 if there are none. */
/*@ requires ready: pascal_controls(heap) && is_request(size, step);
    assigns PASCAL_ASKING;
    ensures granted: \result != 0 ==> \result == growth_for(size, step) &&
        heap->on_full != \null && growth_status(\result) == TAG_OK && owns_words_to(Top + \result);
    ensures asked_once: \result != 0 ==> asked_once{Pre, Post}(size, step);
    ensures refused: \result == 0 ==> could_not_grow{Pre, Post}(heap, size, step); */
static uint32_t ask_hook(const struct pascal_heap *heap, uint32_t size, size_t step)
{
    size_t words = step == 1 ? size : size + (step + 2) + TAG_MIN_BLOCK;
    if (heap->on_full == NULL || words >= TAG_MAX_WORDS - (uint32_t)heap->tags.top)
        return 0;
    void *end = pascal_end(heap);
    bool granted;
    //@ calls pascal_any_growth_hook;
    granted = heap->on_full(heap->growth_context, end, words * TAG_WORD_BYTES);
    return granted ? (uint32_t)words : 0;
}

/*@ requires ready: pascal_valid(heap) && is_request(size, step);
    assigns PASCAL_STATE(heap, size, step);
    ensures stays_valid: pascal_valid(heap);
    ensures status: served(\result) || failed(\result, TAG_NO_SPACE);
    ensures placed: served(\result) ==> holds(\result.block, (size - 2) * TAG_WORD_BYTES);
    ensures aligned: served(\result) ==> size < TAG_MAX_WORDS &&
        on_step(block_at(\result.block), step);
    ensures exact_size: served(\result) ==> Live[block_at(\result.block)] == size;
    ensures disjoint: served(\result) ==> was_unused{Pre, Post}(block_at(\result.block));
    ensures sizes_kept: sizes_kept{Pre, Post}(block_at(\result.block), NO_BLOCK);
    ensures contents_kept: contents_kept{Pre, Post};
    ensures stays_inside: nothing_written_past_top{Pre, Post};
    ensures first_fit: served(\result) ==>
        took_first_fit{Pre, Post}(heap, block_at(\result.block), size, step);
    ensures leftovers_go_last: served(\result) ==> leftovers_precede(block_at(\result.block), 0);
    ensures order_kept: served(\result) ==> order_kept{Pre, Post}(Taken);
    ensures refused_only_when_full: \result.status == TAG_NO_SPACE ==>
        had_no_room{Pre, Post}(heap, size, step);
    ensures refusal_changes_nothing: !served(\result) ==> unchanged{Pre, Post};
    ensures counted: counted{Pre, Post}(&heap->tags, \result.status); */
TAG_HOT struct tag_result allocate(struct pascal_heap *heap, uint32_t size, size_t step)
{
    heap_cell *cells = heap->tags.cells;
    uint32_t from = find_block(cells, 0, size, step, true);
    if (from == 0) {
        uint32_t words = ask_hook(heap, size, step);
        if (words == 0)
            return refuse(&heap->tags);
        from = extend(heap, words);
    }
    uint32_t padding = block_padding(cells, from, step);
    carve_block(&heap->tags, from, padding, size, 0);
    return result_with(cells, from + padding);
}

/*@ requires ready: pascal_valid(heap) && is_live(block);
    assigns TAG_CELLS(Top), TAG_BLOCKS, heap->tags.used;
    ensures valid: pascal_valid(heap);
    ensures released: released(block);
    ensures used: heap->tags.used == \old(heap->tags.used - Live[block]);
    ensures goes_last: went_last{Pre, Post}(block);
    ensures none_joined: none_joined_but{Pre, Post}(block) &&
        holds_word(block - \old(free_below(block)), block);
    ensures sizes_kept: sizes_kept{Pre, Post}(block, NO_BLOCK);
    ensures contents_kept: contents_kept{Pre, Post}; */
static inline void release(struct pascal_heap *heap, uint32_t block)
{
    uint32_t size = live_size(heap->tags.cells, block);
    unseal_block(&heap->tags, block, size);
    close_gap(heap->tags.cells, block, block + size);
}

enum tag_status pascal_init(struct pascal_heap *heap, void *arena, size_t bytes)
{
    enum tag_status status = format_arena(&heap->tags, arena, bytes);
    if (status == TAG_OK) {
        heap->on_full = NULL;
        heap->growth_context = NULL;
        //@ ghost Pascal = heap; HasLock = false;
    }
    return status;
}

void pascal_on_full(struct pascal_heap *heap, pascal_growth_hook *hook, void *context)
{
    heap->on_full = hook;
    heap->growth_context = context;
}

void pascal_on_misuse(struct pascal_heap *heap, tag_misuse_handler *handler, void *context)
{
    heap->tags.on_misuse = handler;
    heap->tags.misuse_context = context;
}

struct tag_result pascal_new(struct pascal_heap *heap, size_t bytes)
{
    return allocate(heap, block_words(bytes), 1);
}

enum tag_status pascal_dispose(struct pascal_heap *heap, void *pointer, size_t bytes)
{
    uint32_t block = block_from(&heap->tags, pointer);
    enum tag_status status = check_block(&heap->tags, block);
    if (status != TAG_OK)
        return report_misuse(&heap->tags, status, pointer);
    if (live_size(heap->tags.cells, block) != block_words(bytes))
        return report_misuse(&heap->tags, TAG_WRONG_SIZE, pointer);
    release(heap, block);
    return TAG_OK;
}

void *pascal_end(const struct pascal_heap *heap)
{
    return pointer_to(heap->tags.cells, 2 * (size_t)heap->tags.top + 2);
}

enum tag_status pascal_grow(struct pascal_heap *heap, size_t bytes)
{
    size_t words = bytes / TAG_WORD_BYTES;
    if (words < TAG_MIN_BLOCK)
        return TAG_ARENA_TOO_SMALL;
    if (words >= TAG_MAX_WORDS - (uint32_t)heap->tags.top)
        return TAG_ARENA_TOO_LARGE;
    extend(heap, (uint32_t)words);
    return TAG_OK;
}

struct tag_report pascal_check(const struct pascal_heap *heap)
{
    return walk_heap(&heap->tags, 0);
}

size_t pascal_list(const struct pascal_heap *heap, enum tag_direction direction,
                   struct tag_span *spans, size_t capacity)
{
    return list_blocks(heap->tags.cells, 0, direction, spans, capacity);
}

struct tag_result pascal_new_zeroed(struct pascal_heap *heap, size_t count, size_t size)
{
    struct tag_result result = pascal_new(heap, array_bytes(count, size));
    if (result.status == TAG_OK)
        zero_payload(heap->tags.cells, block_from(&heap->tags, result.block));
    return result;
}

struct tag_result pascal_new_aligned(struct pascal_heap *heap, size_t alignment, size_t bytes)
{
    size_t step = alignment_step(alignment);
    if (step == 0)
        return result_without(TAG_BAD_ALIGNMENT);
    struct tag_result result = allocate(heap, block_words(bytes), step);
    /*@ ghost if (result.status == TAG_OK)
            step_aligns(result.block, (uintptr_t)result.block, alignment); */
    return result;
}

/*@ requires ready: pascal_valid(heap) && size >= TAG_MIN_BLOCK && may_stay(block, size);
    assigns TAG_CELLS(Top), TAG_BLOCKS, heap->tags.used, heap->tags.peak;
    ensures valid: pascal_valid(heap);
    ensures sized: Live[block] == size && block + size <= Top;
    ensures peak: peak_follows{Pre, Post}(&heap->tags);
    ensures listed: resized_in_place{Pre, Post}(block);
    ensures sizes_kept: sizes_kept{Pre, Post}(block, NO_BLOCK);
    ensures contents_kept: contents_kept{Pre, Post}; */
static void resize_in_place(struct pascal_heap *heap, uint32_t block, uint32_t size)
{
    uint32_t was = live_size(heap->tags.cells, block);
    if (size == was)
        return;
    uint32_t above = free_size_above(heap->tags.cells, block + was);
    if (above != 0)
        unlink_block(heap->tags.cells, block + was);
    reseal_block(&heap->tags, block, size, was + above - size, 0);
}

/*@ requires ready: pascal_valid(heap) && is_live(block);
    assigns PASCAL_STATE(heap, words_for(bytes), 1);
    ensures valid: pascal_valid(heap);
    ensures status: served(\result) || failed(\result, TAG_NO_SPACE);
    ensures placed: served(\result) ==> holds(\result.block, bytes) &&
        Live[block_at(\result.block)] == words_for(bytes);
    ensures disjoint: served(\result) ==> was_unused{Pre, Post}(block_at(\result.block));
    ensures released: served(\result) ==> released(block);
    ensures prefix_kept: served(\result) ==> prefix_kept{Pre, Post}(block, block_at(\result.block));
    ensures sizes_kept: sizes_kept{Pre, Post}(block_at(\result.block), block);
    ensures contents_kept: contents_kept{Pre, Post};
    ensures stays_inside: nothing_written_past_top{Pre, Post};
    ensures first_fit: served(\result) ==>
        took_first_fit{Pre, Post}(heap, block_at(\result.block), words_for(bytes), 1);
    ensures order_kept: served(\result) ==> moved_in_order{Pre, Post}(block);
    ensures refused: !served(\result) ==> unchanged{Pre, Post} &&
        had_no_room{Pre, Post}(heap, words_for(bytes), 1);
    ensures peak: served(\result) ? peak_after_move{Pre, Post}(&heap->tags, block) :
        peak_follows{Pre, Post}(&heap->tags);
    ensures counted: refusal_counted{Pre, Post}(&heap->tags, \result.status); */
static struct tag_result move_block(struct pascal_heap *heap, uint32_t block, size_t bytes)
{
    struct tag_result result = pascal_new(heap, bytes);
    if (result.status == TAG_OK) {
        copy_payload(heap->tags.cells, block_from(&heap->tags, result.block), block);
        release(heap, block);
    }
    return result;
}

struct tag_result pascal_resize(struct pascal_heap *heap, void *pointer, size_t bytes)
{
    struct tag_result result;
    uint32_t size = block_words(bytes);
    uint32_t block = block_from(&heap->tags, pointer);
    enum tag_status status = check_block(&heap->tags, block);
    /*@ assert may_stay: may_stay(block_at(pointer), size) ==>
            pointer != \null && status == TAG_OK && block == block_at(pointer); */
    if (pointer == NULL) {
        result = pascal_new(heap, bytes);
    } else if (status != TAG_OK) {
        result = result_without(report_misuse(&heap->tags, status, pointer));
    } else if (room_holds(room_in_place(heap->tags.cells, block), size, true)) {
        resize_in_place(heap, block, size);
        result = result_with(heap->tags.cells, block);
    } else {
        //@ assert must_move: !may_stay(block_at(pointer), size);
        result = move_block(heap, block, bytes);
    }
    //@ ghost live_apart();
    return result;
}

enum tag_status pascal_release(struct pascal_heap *heap, void *pointer)
{
    if (pointer == NULL)
        return TAG_OK;
    uint32_t block = block_from(&heap->tags, pointer);
    enum tag_status status = check_block(&heap->tags, block);
    if (status != TAG_OK)
        return report_misuse(&heap->tags, status, pointer);
    release(heap, block);
    return TAG_OK;
}

size_t pascal_usable_size(const struct pascal_heap *heap, void *pointer)
{
    uint32_t block = block_from(&heap->tags, pointer);
    enum tag_status status = check_block(&heap->tags, block);
    if (status == TAG_OK)
        return payload_bytes(heap->tags.cells, block);
    if (pointer != NULL)
        report_misuse(&heap->tags, status, pointer);
    return 0;
}

struct tag_statistics pascal_statistics(const struct pascal_heap *heap)
{
    return gather_statistics(&heap->tags);
}
