/* heapproof fuzz examples/adapters/mimalloc.c -- -lmimalloc */
#include <heapproof.h>
#include <mimalloc.h>

static void *allocate(void *heap, size_t bytes)
{
    (void)heap;
    return mi_malloc(bytes);
}

static void release(void *heap, void *block)
{
    (void)heap;
    mi_free(block);
}

static void *resize(void *heap, void *block, size_t bytes)
{
    (void)heap;
    return mi_realloc(block, bytes);
}

static void *allocate_zeroed(void *heap, size_t count, size_t size)
{
    (void)heap;
    return mi_calloc(count, size);
}

/* In mimalloc 2.0.9 the usual call misaligns some blocks, which -DUSUAL_CALL shows. It is
 * https://github.com/microsoft/mimalloc/issues/700, and mended in later releases. */
static void *allocate_aligned(void *heap, size_t alignment, size_t bytes)
{
    (void)heap;
#ifdef USUAL_CALL
    return mi_malloc_aligned(bytes, alignment);
#else
    return mi_malloc_aligned_at(bytes, alignment, 0);
#endif
}

static size_t usable_size(void *heap, void *block)
{
    (void)heap;
    return mi_usable_size(block);
}

const struct hp_adapter hp_adapter = {
    .name = "mimalloc",
    .alignment = 8,
    .traits = HP_HOST_MEMORY | HP_RESIZE_ZERO_KEEPS,
    .allocate = allocate,
    .release = release,
    .resize = resize,
    .allocate_zeroed = allocate_zeroed,
    .allocate_aligned = allocate_aligned,
    .usable_size = usable_size,
};
