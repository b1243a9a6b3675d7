/* An allocator whose first block is a finding, so that seeking it times only an engine's start. */
#include <heapproof.h>

static void *bare_init(void *arena, size_t bytes)
{
    (void)bytes;
    return arena;
}

static void *bare_allocate(void *arena, size_t bytes)
{
    (void)bytes;
    return (char *)arena - 1;
}

static void bare_release(void *arena, void *block)
{
    (void)arena, (void)block;
}

const struct hp_adapter hp_adapter = {.name = "crooked",
                                      .alignment = 8,
                                      .init = bare_init,
                                      .allocate = bare_allocate,
                                      .release = bare_release};
