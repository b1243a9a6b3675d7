/* heapproof fuzz examples/adapters/glibc.c */
#include <dlfcn.h>
#include <heapproof.h>

/* AddressSanitizer has taken over these names, so they are looked up in glibc itself. */
static struct {
    void *(*malloc)(size_t bytes);
    void (*free)(void *block);
    void *(*realloc)(void *block, size_t bytes);
    void *(*calloc)(size_t count, size_t size);
    void *(*memalign)(size_t alignment, size_t bytes);
    size_t (*usable_size)(void *block);
} glibc;

__attribute__((constructor)) static void look_up(void)
{
    void *library = dlopen("libc.so.6", RTLD_LAZY);
    glibc.malloc = dlsym(library, "malloc");
    glibc.free = dlsym(library, "free");
    glibc.realloc = dlsym(library, "realloc");
    glibc.calloc = dlsym(library, "calloc");
    glibc.memalign = dlsym(library, "memalign");
    glibc.usable_size = dlsym(library, "malloc_usable_size");
}

static void *allocate(void *heap, size_t bytes)
{
    (void)heap;
    return glibc.malloc(bytes);
}

static void release(void *heap, void *block)
{
    (void)heap;
    glibc.free(block);
}

static void *resize(void *heap, void *block, size_t bytes)
{
    (void)heap;
    return glibc.realloc(block, bytes);
}

static void *allocate_zeroed(void *heap, size_t count, size_t size)
{
    (void)heap;
    return glibc.calloc(count, size);
}

static void *allocate_aligned(void *heap, size_t alignment, size_t bytes)
{
    (void)heap;
    return glibc.memalign(alignment, bytes);
}

static size_t usable_size(void *heap, void *block)
{
    (void)heap;
    return glibc.usable_size(block);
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
