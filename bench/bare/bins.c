/* The bins heap with no model around it. CHECKED releases with the checks for misuse, and HOOKED
 * sets lock hooks that do nothing. */
#include <heapproof.h>

#include "bins_heap.h"

#ifdef HOOKED
static void do_nothing(void *context)
{
    (void)context;
}
#endif

static void *bare_init(void *arena, size_t bytes)
{
    static struct bins_heap heap;
    if (bins_init(&heap, arena, bytes) != BINS_OK)
        return NULL;
#ifdef HOOKED
    static const struct bins_hooks hooks = {.lock = do_nothing, .unlock = do_nothing};
    bins_set_hooks(&heap, &hooks);
#endif
    return &heap;
}

static void *bare_allocate(void *heap, size_t bytes)
{
    return bins_allocate(heap, bytes);
}

static void bare_release(void *heap, void *block)
{
#ifdef CHECKED
    bins_release_checked(heap, block);
#else
    bins_release(heap, block);
#endif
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
