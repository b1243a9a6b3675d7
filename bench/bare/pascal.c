/* The pascal heap with no model around it. */
#include <heapproof.h>

#include "pascal_heap.h"

static void *bare_init(void *arena, size_t bytes)
{
    static struct pascal_heap heap;
    return pascal_init(&heap, arena, bytes) == TAG_OK ? &heap : NULL;
}

static void *bare_allocate(void *heap, size_t bytes)
{
    return pascal_new(heap, bytes).block;
}

static void bare_release(void *heap, void *block)
{
    pascal_release(heap, block);
}

static const char *bare_check(void *heap)
{
    return pascal_check(heap).broken ? "unsound" : NULL;
}

const struct hp_adapter hp_adapter = {.name = "pascal",
                                      .alignment = 8,
                                      .init = bare_init,
                                      .allocate = bare_allocate,
                                      .release = bare_release,
                                      .check = bare_check};
