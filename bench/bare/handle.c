/* The handle heap with no model around it. */
#include <heapproof.h>

#include "handle_heap.h"

static void *bare_init(void *arena, size_t bytes)
{
    static struct handle_heap heap;
    return handle_init(&heap, arena, bytes) == HANDLE_OK ? &heap : NULL;
}

static void *bare_allocate(void *heap, size_t bytes)
{
    return (void *)(uintptr_t)handle_new(heap, bytes).value;
}

static void bare_release(void *heap, void *handle)
{
    handle_release(heap, (handle_id)(uintptr_t)handle);
}

static void *bare_locate(void *heap, void *handle)
{
    return handle_inspect(heap, (handle_id)(uintptr_t)handle).data;
}

static const char *bare_check(void *heap)
{
    return handle_check(heap).broken ? "unsound" : NULL;
}

const struct hp_adapter hp_adapter = {.name = "handle",
                                      .alignment = 8,
                                      .init = bare_init,
                                      .allocate = bare_allocate,
                                      .release = bare_release,
                                      .locate = bare_locate,
                                      .check = bare_check};
