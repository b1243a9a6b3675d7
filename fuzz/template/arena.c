/* Tells heapproof how to call an arena, whose blocks end together.
 * Put its own calls in place of those below, then:
 *
 *     heapproof fuzz my_heap.c adapter.c --keep-going
 *
 * heapproof.h describes every field. Delete what your allocator does not have. */
#include <heapproof.h>

/* Include your allocator's header in place of these. */
void *my_arena_init(void *arena, size_t bytes);
void *my_arena_alloc(void *heap, size_t bytes);
void my_arena_reset(void *heap);
size_t my_arena_save(void *heap);
void my_arena_restore(void *heap, size_t saved);

/* Returns the heap, or NULL to decline an arena. */
static void *init(void *arena, size_t bytes)
{
    return my_arena_init(arena, bytes);
}

static void *allocate(void *heap, size_t bytes)
{
    return my_arena_alloc(heap, bytes);
}

static void reset(void *heap)
{
    my_arena_reset(heap);
}

/* There are 64 bytes at `mark`, for whatever the arena needs to come back. */
static void set_mark(void *heap, void *mark)
{
    *(size_t *)mark = my_arena_save(heap);
}

static void rewind_to(void *heap, const void *mark)
{
    my_arena_restore(heap, *(const size_t *)mark);
}

const struct hp_adapter hp_adapter = {
    .name = "mine", /* reports and baselines tell allocators apart by this */
    .alignment = 8, /* what every block must be aligned to */
    .init = init,
    .allocate = allocate,
    .reset = reset,
    .mark = set_mark,
    .rewind = rewind_to,

    /* For an arena that takes its chunks from malloc. */
    // .traits = HP_HOST_MEMORY,
    // .promises = HP_SURVIVES_BACKING_FAILURE | HP_RETURNS_BACKING,
    // .destroy = destroy,
};
