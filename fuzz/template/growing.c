/* Tells heapproof how to call a heap that can be given more memory.
 * Put its own calls in place of those below, then:
 *
 *     heapproof fuzz my_heap.c adapter.c --keep-going
 *
 * heapproof.h describes every field. Delete what your allocator does not have. */
#include <heapproof.h>

/* Include your allocator's header in place of these. */
void *my_heap_init(void *arena, size_t bytes);
void *my_heap_alloc(void *heap, size_t bytes);
void my_heap_free(void *heap, void *block);
int my_heap_add(void *heap, void *memory, size_t bytes);
int my_heap_shrink(void *heap, size_t bytes);
void my_heap_trim(void *heap, size_t keep);

/* Returns the heap, or NULL to decline an arena. */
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

/* The memory lies directly after the heap's, or apart from it. Return 0 to decline it. */
static int add_memory(void *heap, void *memory, size_t bytes)
{
    return my_heap_add(heap, memory, bytes);
}

/* These are the last bytes of the heap's memory. Return 0 to keep them. */
static int remove_memory(void *heap, void *memory, size_t bytes)
{
    (void)memory;
    return my_heap_shrink(heap, bytes);
}

/* Any other call can be an operation of your own: this one is `trim SIZE` in scripts. */
static void trim(void *heap, const struct hp_operand *operands)
{
    my_heap_trim(heap, operands[0].value);
}

static const struct hp_own_operation operations[] = {
    {.name = "trim", .operands = "s", .call = trim}, {0}};

const struct hp_adapter hp_adapter = {
    .name = "mine", /* reports and baselines tell allocators apart by this */
    .alignment = 8, /* what every block must be aligned to */
    .init = init,
    .allocate = allocate,
    .release = release,
    .add_memory = add_memory,
    .remove_memory = remove_memory,
    .operations = operations,
};
