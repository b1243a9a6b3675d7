/* malloc and free: glibc's, or those of a library that is linked before it. */
#include <heapproof.h>
#include <stdlib.h>

static void *bare_init(void *arena, size_t bytes)
{
    (void)bytes;
    return arena;
}

static void *bare_allocate(void *heap, size_t bytes)
{
    (void)heap;
    return malloc(bytes);
}

static void bare_release(void *heap, void *block)
{
    (void)heap;
    free(block);
}

const struct hp_adapter hp_adapter = {.name = "libc",
                                      .alignment = 16,
                                      .init = bare_init,
                                      .allocate = bare_allocate,
                                      .release = bare_release};
