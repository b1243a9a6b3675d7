/* The bins heap with no model around it. */
#include <heapproof.h>

#include "bins_heap.h"

static void *bare_init(void *arena, size_t bytes)
{
    static struct bins_heap heap;
    return bins_init(&heap, arena, bytes) == BINS_OK ? &heap : NULL;
}

static void *bare_allocate(void *heap, size_t bytes)
{
    return bins_allocate(heap, bytes);
}

static void bare_release(void *heap, void *block)
{
    bins_release(heap, block);
}

static const char *bare_check(void *heap)
{
    return bins_check(heap).broken ? "unsound" : NULL;
}

const struct hp_adapter hp_adapter = {.name = "bins",
                                      .alignment = 8,
                                      .init = bare_init,
                                      .allocate = bare_allocate,
                                      .release = bare_release,
                                      .check = bare_check};
