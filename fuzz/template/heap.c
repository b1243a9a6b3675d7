/* Tells heapproof how to call your allocator. Put its own calls in place of the three below, then:
 *
 *     heapproof fuzz my_heap.c adapter.c
 *
 * heapproof.h describes every field. 'heapproof init --help' lists starts for other shapes. */
#include <heapproof.h>

/* Include your allocator's header in place of these. */
void *my_heap_init(void *arena, size_t bytes);
void *my_heap_alloc(void *heap, size_t bytes);
void my_heap_free(void *heap, void *block);

/* Returns the heap, or NULL to decline an arena. A global heap returns anything but NULL, and needs
 * no reset: its variables are restored before each input. */
static void *init(void *arena, size_t bytes)
{
    return my_heap_init(arena, bytes);
}

static void *allocate(void *heap, size_t bytes)
{
    return my_heap_alloc(heap, bytes);
}

static void release(void *heap, void *block)
{
    my_heap_free(heap, block);
}

const struct hp_adapter hp_adapter = {
    .name = "mine", /* reports and baselines tell allocators apart by this */
    .alignment = 8, /* what every block must be aligned to */
    .init = init,
    .allocate = allocate,
    .release = release,

    /* Each further call that you offer is fuzzed too. */
    // .resize = resize,                     void *(void *heap, void *block, size_t bytes)
    // .allocate_zeroed = allocate_zeroed,   void *(void *heap, size_t count, size_t size)
    // .allocate_aligned = allocate_aligned, void *(void *heap, size_t alignment, size_t bytes)
    // .usable_size = usable_size,           size_t (void *heap, void *block)
    // .check = check,                       const char *(void *heap): NULL if the heap is sound
    // .walk = walk,                         void (void *heap): hp_report_block for every block

    /* Each promise that you make is checked too. */
    // .promises = HP_COALESCES | HP_REUSES_FREED,

    /* Arenas may be tiny, misaligned and dirty, and sizes go up to SIZE_MAX, unless your manual
     * rules that out. */
    // .smallest_arena = 1024,
    // .arena_alignment = 8,
    // .largest_request = UINT16_MAX,
};
