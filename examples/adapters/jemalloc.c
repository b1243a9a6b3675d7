/* heapproof fuzz examples/adapters/jemalloc.c -- -ljemalloc */
#include <heapproof.h>
#include <jemalloc/jemalloc.h>

/* AddressSanitizer has taken over `malloc`, so this uses jemalloc's own interface. There a size of
 * 0 is undefined, and no call takes a count. */

static void *allocate(void *heap, size_t bytes)
{
    (void)heap;
    return bytes ? mallocx(bytes, 0) : NULL;
}

static void release(void *heap, void *block)
{
    (void)heap;
    dallocx(block, 0);
}

static void *resize(void *heap, void *block, size_t bytes)
{
    (void)heap;
    return rallocx(block, bytes, 0);
}

static void *allocate_zeroed(void *heap, size_t count, size_t size)
{
    (void)heap;
    size_t bytes = 0;
    return __builtin_mul_overflow(count, size, &bytes) || !bytes ? NULL
                                                                 : mallocx(bytes, MALLOCX_ZERO);
}

static void *allocate_aligned(void *heap, size_t alignment, size_t bytes)
{
    (void)heap;
    return bytes ? mallocx(bytes, MALLOCX_LG_ALIGN(__builtin_ctzll(alignment))) : NULL;
}

static size_t usable_size(void *heap, void *block)
{
    (void)heap;
    return sallocx(block, 0);
}

const struct hp_adapter hp_adapter = {
    .name = "jemalloc",
    .alignment = 8,
    .traits = HP_HOST_MEMORY,
    .allocate = allocate,
    .release = release,
    .resize = resize,
    .allocate_zeroed = allocate_zeroed,
    .allocate_aligned = allocate_aligned,
    .usable_size = usable_size,
};
