/* heapproof fuzz examples/adapters/glibc.c */
#include <dlfcn.h>
#include <heapproof.h>

/* AddressSanitizer has taken over `malloc`. These are glibc's own. */
void *__libc_malloc(size_t bytes);
void __libc_free(void *block);
void *__libc_realloc(void *block, size_t bytes);
void *__libc_calloc(size_t count, size_t size);
void *__libc_memalign(size_t alignment, size_t bytes);

static void *allocate(void *heap, size_t bytes)
{
    (void)heap;
    return __libc_malloc(bytes);
}

static void release(void *heap, void *block)
{
    (void)heap;
    __libc_free(block);
}

static void *resize(void *heap, void *block, size_t bytes)
{
    (void)heap;
    return __libc_realloc(block, bytes);
}

static void *allocate_zeroed(void *heap, size_t count, size_t size)
{
    (void)heap;
    return __libc_calloc(count, size);
}

static void *allocate_aligned(void *heap, size_t alignment, size_t bytes)
{
    (void)heap;
    return __libc_memalign(alignment, bytes);
}

/* This one has no second name. */
static size_t (*libc_usable_size)(void *block);

__attribute__((constructor)) static void find_usable_size(void)
{
    libc_usable_size =
        (size_t(*)(void *))dlsym(dlopen("libc.so.6", RTLD_LAZY), "malloc_usable_size");
}

static size_t usable_size(void *heap, void *block)
{
    (void)heap;
    return libc_usable_size(block);
}

const struct hp_adapter hp_adapter = {
    .name = "glibc",
    .alignment = 16,
    .traits = HP_HOST_MEMORY | HP_RESIZE_ZERO_RELEASES,
    .allocate = allocate,
    .release = release,
    .resize = resize,
    .allocate_zeroed = allocate_zeroed,
    .allocate_aligned = allocate_aligned,
    .usable_size = usable_size,
};
