/* The bins heap. bins_heap.h gives the rules and the contracts; bins_blocks.h has the steps. */
#include "bins_heap.h"

#include "bins_extras.h"
#include "bins_hooks.h"
#include "bins_memory.h"
#include "bins_surveys.h"
#include "bins_walker.h"

enum bins_status bins_init(struct bins_heap *heap, void *arena, size_t bytes)
{
    return bins_init_reaching(heap, arena, bytes, 0);
}

enum bins_status bins_init_reaching(struct bins_heap *heap, void *arena, size_t bytes, size_t reach)
{
    size_t top = whole_words(arena, bytes);
    if (top >= BINS_MAX_WORDS)
        return BINS_OUT_OF_REACH;
    size_t first = first_for(top, reach);
    if (top < first + BINS_MIN_BLOCK)
        return BINS_TOO_SMALL;
    size_t skip = bytes_before_word(arena);
    heap_cell *cells = cells_from(arena, skip);
    /*@ ghost Heap = cells; Base = (uint32_t)first; Last = (uint32_t)top; InLock = false;
            HeapBytes = (char *)arena + skip; HeapWatched = 0; HeapWatchedByte = HeapBytes[0]; */
    //@ assert inside: tile_address(Last) <= address(arena) + bytes && skip + 8 * top <= bytes;
    format_heap(heap, cells, first, top);
    //@ assert same_memory: Heap == first_cell(arena) && same_memory(Heap, HeapBytes);
    //@ assert aligned: tile_address(0) == address(arena) + skip && skip == arena_skip(arena);
    //@ assert apart: \separated(heap, &BINS_BYTES(Last));
    //@ assert watched: heap_bytes_unwritten;
    return BINS_OK;
}

void bins_set_hooks(struct bins_heap *heap, const struct bins_hooks *hooks)
{
    heap->hooks = hooks;
}

enum bins_status bins_add(struct bins_heap *heap, void *memory, size_t bytes)
{
    lock_heap(heap);
    enum bins_status status = memory_verdict(heap, memory, bytes);
    if (status == BINS_OK) {
        size_t start = start_of_added(heap, memory);
        take_in(heap, start, start + whole_words(memory, bytes));
    }
    unlock_heap(heap);
    return status;
}

/*@ requires valid: steers(heap) && at_rest(heap) && are_hooks(heap->hooks) && !InLock;
    assigns BINS_REQUEST(heap), BINS_LOCK;
    ensures stays_valid: at_rest(heap) && !InLock;
    ensures locked_once: took_lock_once{Pre, Post}(heap);
    ensures answered: answered{Pre, Post}(heap, \result, bytes, 1); */
BINS_APART void *take_with_hooks(struct bins_heap *heap, size_t bytes)
{
    lock_heap(heap);
    void *result = take(heap, bytes);
    unlock_heap(heap);
    return result;
}

BINS_FLAT void *bins_allocate(struct bins_heap *heap, size_t bytes)
{
    return heap->hooks == NULL ? take(heap, bytes) : take_with_hooks(heap, bytes);
}

/*@ requires valid: steers(heap) && at_rest(heap) && are_hooks(heap->hooks) && !InLock;
    requires live: pointer == \null || points_to_given(pointer);
    assigns BINS_CELLS(Last), BINS_TILES, heap->used, BINS_LOCK;
    ensures stays_valid: at_rest(heap) && !InLock;
    ensures locked_once: took_lock_once{Pre, Post}(heap);
    ensures gave_back: pointer != \null ==> gave_back{Pre, Post}(tile_at(pointer));
    ensures null_changes_nothing: pointer == \null ==> as_it_was{Pre, Post}; */
BINS_APART void give_back_with_hooks(struct bins_heap *heap, const void *pointer)
{
    lock_heap(heap);
    if (pointer != NULL)
        give_back(heap, pointer);
    unlock_heap(heap);
}

BINS_FLAT void bins_release(struct bins_heap *heap, void *pointer)
{
    if (heap->hooks != NULL)
        give_back_with_hooks(heap, pointer);
    else if (pointer != NULL)
        give_back(heap, pointer);
}

enum bins_status bins_release_checked(struct bins_heap *heap, void *pointer)
{
    lock_heap(heap);
    enum bins_status status = pointer_verdict(heap, pointer);
    if (status == BINS_OK && pointer != NULL)
        give_back(heap, pointer);
    unlock_heap(heap);
    tell_misuse(heap, status, pointer);
    return status;
}

void *bins_allocate_zeroed(struct bins_heap *heap, size_t count, size_t size)
{
    size_t bytes = product_bytes(count, size);
    lock_heap(heap);
    void *result = take(heap, bytes);
    if (result != NULL)
        zero_block(heap, block_of(heap, result));
    unlock_heap(heap);
    return result;
}

void *bins_allocate_aligned(struct bins_heap *heap, size_t alignment, size_t bytes)
{
    size_t step = words_in_alignment(alignment);
    void *result = NULL;
    lock_heap(heap);
    if (step != 0)
        result = step == 1 ? take(heap, bytes) : take_on_step(heap, bytes, step);
    unlock_heap(heap);
    //@ ghost if (result != NULL) step_gives_alignment(result, (uintptr_t)result, alignment);
    return result;
}

void *bins_resize(struct bins_heap *heap, void *pointer, size_t bytes)
{
    void *result = NULL;
    lock_heap(heap);
    enum bins_status status = pointer_verdict(heap, pointer);
    if (status == BINS_OK)
        result = pointer == NULL ? take(heap, bytes) : resize_block(heap, pointer, bytes);
    unlock_heap(heap);
    tell_misuse(heap, status, pointer);
    //@ ghost busy_apart();
    return result;
}

size_t bins_usable_size(const struct bins_heap *heap, void *pointer)
{
    size_t bytes = 0;
    lock_heap(heap);
    enum bins_status status = pointer_verdict(heap, pointer);
    if (status == BINS_OK && pointer != NULL)
        bytes = usable_in(heap, pointer);
    unlock_heap(heap);
    tell_misuse(heap, status, pointer);
    return bytes;
}

struct bins_statistics bins_statistics(const struct bins_heap *heap)
{
    lock_heap(heap);
    struct bins_statistics statistics = sum_up(heap);
    unlock_heap(heap);
    return statistics;
}

size_t bins_list(const struct bins_heap *heap, struct bins_span *spans, size_t capacity)
{
    lock_heap(heap);
    size_t count = list_spans(heap, spans, capacity);
    unlock_heap(heap);
    return count;
}

struct bins_report bins_check(const struct bins_heap *heap)
{
    lock_heap(heap);
    struct bins_report report = walk_all(heap);
    unlock_heap(heap);
    return report;
}
