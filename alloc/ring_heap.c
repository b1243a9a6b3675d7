/* The ring heap. ring_heap.h gives the rules and the contracts; tag_blocks.h has the steps. */
#include "ring_heap.h"

#include "tag_blocks.h"
#include "tag_extras.h"
#include "tag_walker.h"

/*@ requires never_nested: ring_controls(heap) && !Locked;
    assigns RING_LOCK;
    ensures locked: Locked;
    ensures locked_once: locked_once{Pre, Post}; */
static inline void enter(const struct ring_heap *heap)
{
    if (heap->lock != NULL)
        //@ calls ring_any_lock_hook;
        heap->lock(heap->lock_context);
    //@ ghost if (heap->lock == NULL) Locked = true;
    //@ ghost Turns = ONE_MORE(Turns);
}

/*@ requires balanced: ring_controls(heap) && Locked;
    assigns Locked, HOOK_STATE;
    ensures unlocked: !Locked; */
static inline void leave(const struct ring_heap *heap)
{
    //@ ghost if (heap->unlock == NULL) Locked = false;
    if (heap->unlock != NULL)
        //@ calls ring_any_unlock_hook;
        heap->unlock(heap->lock_context);
}

/*@ assigns \nothing;
    ensures waste_rule: is_waste(\result, waste); */
static inline int32_t min_split_for(size_t waste)
{
    uint32_t words = block_words(waste) - 2;
    return (int32_t)(words < TAG_MIN_BLOCK ? TAG_MIN_BLOCK : words);
}

/*@ requires ready: ring_valid(heap) && Locked && is_request(size, step);
    assigns RING_STATE(heap);
    ensures stays_valid: ring_valid(heap);
    ensures status: served(\result) || failed(\result, TAG_NO_SPACE);
    ensures placed: served(\result) ==> holds(\result.block, (size - 2) * TAG_WORD_BYTES);
    ensures aligned: served(\result) ==> size < TAG_MAX_WORDS &&
        on_step(block_at(\result.block), step);
    ensures disjoint: served(\result) ==> was_unused{Pre, Post}(block_at(\result.block));
    ensures sizes_kept: sizes_kept{Pre, Post}(block_at(\result.block), NO_BLOCK);
    ensures contents_kept: contents_kept{Pre, Post};
    ensures next_fit: served(\result) ==>
        took_next_fit{Pre, Post}(heap, block_at(\result.block), size, step);
    ensures waste_rule: served(\result) ==>
        obeyed_waste{Pre, Post}(heap, block_at(\result.block), size);
    ensures anchor_roves: served(\result) ==>
        anchor_roved{Pre, Post}(heap, block_at(\result.block));
    ensures order_kept: served(\result) ==> order_kept{Pre, Post}(Taken);
    ensures refused_only_when_full: \result.status == TAG_NO_SPACE ==>
        nothing_fits{Pre}(size, step, 0);
    ensures refusal_changes_nothing: !served(\result) ==> ring_unchanged{Pre, Post}(heap);
    ensures counted: counted{Pre, Post}(&heap->tags, \result.status); */
TAG_HOT struct tag_result allocate(struct ring_heap *heap, uint32_t size, size_t step)
{
    heap_cell *cells = heap->tags.cells;
    uint32_t from = find_block(cells, (uint32_t)heap->anchor, size, step, false);
    if (from == 0)
        return refuse(&heap->tags);
    uint32_t padding = block_padding(cells, from, step);
    uint32_t room = listed_size(cells, from) - padding;
    uint32_t next = next_listed(cells, from);
    bool split = room - size >= (uint32_t)heap->min_split;
    carve_block(&heap->tags, from, padding, split ? size : room, next);
    heap->anchor = (int32_t)(split ? from + padding + size : next);
    return result_with(cells, from + padding);
}

/* Takes the free block at `edge`, if there is one, into the gap. Returns its size, or 0. */
/*@ requires ready: ring_controls(heap) && consistent && listed(heap->anchor) &&
        is_edge(edge) && (no_gap || GapStart < GapEnd == edge);
    assigns TAG_CELLS(Top), Free[edge], Next[..], Previous[..], TAG_ORDER, TAG_GAP, heap->anchor;
    ensures consistent: consistent && listed(heap->anchor);
    ensures size: \result == \old(Free[edge]) && edge + \result <= Top &&
        (\result == 0 || \result >= TAG_MIN_BLOCK);
    ensures gone: Free[edge] == 0 && Free[edge + \result] == 0;
    ensures gap: \result == 0 ? GapStart == \old(GapStart) && GapEnd == \old(GapEnd) :
        gap_takes{Pre, Post}(edge, edge + \result);
    ensures anchor: heap->anchor == \old(heap->anchor == edge ? Next[edge] : heap->anchor);
    ensures order_kept: order_kept{Pre, Post}(NO_BLOCK);
    ensures contents_kept: contents_kept{Pre, Post};
    ensures no_new_seals: no_new_seals{Pre, Post}; */
TAG_HOT uint32_t absorb_above(struct ring_heap *heap, uint32_t edge)
{
    heap_cell *cells = heap->tags.cells;
    uint32_t above = free_size_above(cells, edge);
    if (above != 0) {
        uint32_t next = next_listed(cells, edge);
        unlink_block(cells, edge);
        if (heap->anchor == (int32_t)edge)
            heap->anchor = (int32_t)next;
    }
    return above;
}

/* Makes the gap a free block. A free block of `below` words under it absorbs it and keeps its
 * place; with none, it goes just before the anchor. */
/*@ requires ready: cells == Cells && consistent && listed(anchor) &&
        GapStart == start && GapEnd == end && start + TAG_MIN_BLOCK <= end <= Top &&
            Free[end] == 0 &&
        start - below >= TAG_FIRST_BLOCK && no_free_block_ends_at(start - below) &&
        (below != 0 ==> Free[start - below] == below);
    assigns TAG_CELLS(Top), TAG_LIST;
    ensures consistent: consistent && no_gap && listed(anchor);
    ensures merged: Free[start - below] == below + end - start;
    ensures before_anchor: below == 0 ==> Next[start] == anchor;
    ensures order_kept: order_kept{Pre, Post}(NO_BLOCK);
    ensures others_stay: \forall integer b; is_free(b) && b != start - below ==> \old(is_free(b));
    ensures contents_kept: contents_kept{Pre, Post};
    ensures no_new_seals: no_new_seals{Pre, Post}; */
TAG_HOT void close_gap(heap_cell *cells, uint32_t start, uint32_t end, uint32_t below,
                       uint32_t anchor)
{
    uint32_t next = anchor;
    if (below != 0) {
        next = next_listed(cells, start - below);
        unlink_block(cells, start - below);
    }
    link_block(cells, start - below, below + (end - start), next);
}

/*@ requires ready: ring_valid(heap) && Locked && is_live(block);
    assigns TAG_CELLS(Top), TAG_BLOCKS, heap->tags.used, heap->anchor;
    ensures valid: ring_valid(heap);
    ensures released: released(block);
    ensures used: heap->tags.used == \old(heap->tags.used - Live[block]);
    ensures coalesced: merged{Pre, Post}(block);
    ensures rejoins_ring: rejoined_ring{Pre, Post}(heap, block);
    ensures none_joined: none_joined_but{Pre, Post}(block) && if_free_precedes(block, heap->anchor);
    ensures sizes_kept: sizes_kept{Pre, Post}(block, NO_BLOCK);
    ensures contents_kept: contents_kept{Pre, Post}; */
TAG_HOT void release(struct ring_heap *heap, uint32_t block)
{
    heap_cell *cells = heap->tags.cells;
    uint32_t size = live_size(cells, block);
    uint32_t below = free_size_below(cells, block);
    unseal_block(&heap->tags, block, size);
    uint32_t above = absorb_above(heap, block + size);
    close_gap(cells, block, block + size + above, below, (uint32_t)heap->anchor);
}

/*@ requires ready: ring_valid(heap) && Locked && size >= TAG_MIN_BLOCK && can_stay(block, size);
    assigns TAG_CELLS(Top), TAG_BLOCKS, heap->tags.used, heap->tags.peak, heap->anchor;
    ensures valid: ring_valid(heap);
    ensures sized: Live[block] >= size && block + Live[block] <= Top;
    ensures peak: peak_follows{Pre, Post}(&heap->tags);
    ensures listed: resized_in_place{Pre, Post}(heap, block, size);
    ensures sizes_kept: sizes_kept{Pre, Post}(block, NO_BLOCK);
    ensures contents_kept: contents_kept{Pre, Post}; */
static void resize_in_place(struct ring_heap *heap, uint32_t block, uint32_t size)
{
    uint32_t min_split = (uint32_t)heap->min_split;
    uint32_t was = live_size(heap->tags.cells, block);
    if (size <= was && was - size < min_split)
        return;
    uint32_t room = was + absorb_above(heap, block + was);
    uint32_t share = room - size >= min_split ? size : room;
    reseal_block(&heap->tags, block, share, room - share, (uint32_t)heap->anchor);
}

/*@ requires ready: ring_valid(heap) && Locked && is_live(block) && is_request(size, 1);
    assigns RING_STATE(heap);
    ensures valid: ring_valid(heap);
    ensures status: served(\result) || failed(\result, TAG_NO_SPACE);
    ensures placed: served(\result) ==> size < TAG_MAX_WORDS &&
        holds(\result.block, (size - 2) * TAG_WORD_BYTES);
    ensures disjoint: served(\result) ==> was_unused{Pre, Post}(block_at(\result.block));
    ensures released: served(\result) ==> released(block);
    ensures prefix_kept: served(\result) ==> prefix_kept{Pre, Post}(block, block_at(\result.block));
    ensures sizes_kept: sizes_kept{Pre, Post}(block_at(\result.block), block);
    ensures contents_kept: contents_kept{Pre, Post};
    ensures next_fit: served(\result) ==>
        took_next_fit{Pre, Post}(heap, block_at(\result.block), size, 1) &&
        obeyed_waste{Pre, Post}(heap, block_at(\result.block), size);
    ensures order_kept: served(\result) ==> moved_in_order{Pre, Post}(heap, block);
    ensures refused: !served(\result) ==>
        ring_unchanged{Pre, Post}(heap) && nothing_fits{Pre}(size, 1, 0);
    ensures peak: served(\result) ? peak_after_move{Pre, Post}(&heap->tags, block) :
        peak_follows{Pre, Post}(&heap->tags);
    ensures counted: refusal_counted{Pre, Post}(&heap->tags, \result.status); */
static struct tag_result move_block(struct ring_heap *heap, uint32_t block, uint32_t size)
{
    struct tag_result result = allocate(heap, size, 1);
    if (result.status == TAG_OK) {
        copy_payload(heap->tags.cells, block_from(&heap->tags, result.block), block);
        release(heap, block);
    }
    return result;
}

enum tag_status ring_init(struct ring_heap *heap, void *arena, size_t bytes)
{
    enum tag_status status = format_arena(&heap->tags, arena, bytes);
    if (status == TAG_OK) {
        heap->anchor = 0;
        heap->min_split = min_split_for(RING_DEFAULT_WASTE);
        heap->lock = heap->unlock = NULL;
        heap->lock_context = NULL;
        //@ ghost HasLock = true; Locked = false;
    }
    return status;
}

void ring_on_lock(struct ring_heap *heap, ring_lock_hook *lock, ring_lock_hook *unlock,
                  void *context)
{
    heap->lock = lock;
    heap->unlock = unlock;
    heap->lock_context = context;
}

void ring_on_misuse(struct ring_heap *heap, tag_misuse_handler *handler, void *context)
{
    heap->tags.on_misuse = handler;
    heap->tags.misuse_context = context;
}

void ring_set_waste(struct ring_heap *heap, size_t bytes)
{
    enter(heap);
    heap->min_split = min_split_for(bytes);
    leave(heap);
}

struct tag_result ring_allocate(struct ring_heap *heap, size_t bytes)
{
    uint32_t size = block_words(bytes);
    enter(heap);
    struct tag_result result = allocate(heap, size, 1);
    leave(heap);
    return result;
}

enum tag_status ring_free(struct ring_heap *heap, void *pointer)
{
    enter(heap);
    uint32_t block = block_from(&heap->tags, pointer);
    enum tag_status status = check_block(&heap->tags, block);
    if (status == TAG_OK)
        release(heap, block);
    leave(heap);
    return pointer == NULL ? TAG_OK : report_misuse(&heap->tags, status, pointer);
}

size_t ring_usable_size(const struct ring_heap *heap, void *pointer)
{
    enter(heap);
    uint32_t block = block_from(&heap->tags, pointer);
    enum tag_status status = check_block(&heap->tags, block);
    size_t bytes = status == TAG_OK ? payload_bytes(heap->tags.cells, block) : 0;
    leave(heap);
    if (pointer != NULL)
        report_misuse(&heap->tags, status, pointer);
    return bytes;
}

size_t ring_list(const struct ring_heap *heap, enum tag_direction direction, struct tag_span *spans,
                 size_t capacity)
{
    enter(heap);
    size_t count =
        list_blocks(heap->tags.cells, (uint32_t)heap->anchor, direction, spans, capacity);
    leave(heap);
    return count;
}

struct tag_report ring_check(const struct ring_heap *heap)
{
    enter(heap);
    struct tag_report report = walk_heap(&heap->tags, heap->anchor);
    leave(heap);
    return report;
}

struct tag_result ring_allocate_zeroed(struct ring_heap *heap, size_t count, size_t size)
{
    uint32_t words = block_words(array_bytes(count, size));
    enter(heap);
    struct tag_result result = allocate(heap, words, 1);
    if (result.status == TAG_OK)
        zero_payload(heap->tags.cells, block_from(&heap->tags, result.block));
    leave(heap);
    return result;
}

struct tag_result ring_allocate_aligned(struct ring_heap *heap, size_t alignment, size_t bytes)
{
    size_t step = alignment_step(alignment);
    enter(heap);
    struct tag_result result =
        step == 0 ? result_without(TAG_BAD_ALIGNMENT) : allocate(heap, block_words(bytes), step);
    leave(heap);
    /*@ ghost if (result.status == TAG_OK)
            step_aligns(result.block, (uintptr_t)result.block, alignment); */
    return result;
}

struct tag_result ring_resize(struct ring_heap *heap, void *pointer, size_t bytes)
{
    struct tag_result result;
    uint32_t size = block_words(bytes);
    enter(heap);
    uint32_t block = block_from(&heap->tags, pointer);
    enum tag_status status = check_block(&heap->tags, block);
    if (pointer == NULL) {
        result = allocate(heap, size, 1);
    } else if (status != TAG_OK) {
        result = result_without(status);
    } else if (room_in_place(heap->tags.cells, block) >= size) {
        resize_in_place(heap, block, size);
        result = result_with(heap->tags.cells, block);
    } else {
        result = move_block(heap, block, size);
    }
    leave(heap);
    //@ ghost live_apart();
    report_misuse(&heap->tags, result.status, pointer);
    return result;
}

struct tag_statistics ring_statistics(const struct ring_heap *heap)
{
    enter(heap);
    struct tag_statistics statistics = gather_statistics(&heap->tags);
    leave(heap);
    return statistics;
}
