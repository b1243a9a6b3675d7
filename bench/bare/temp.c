/* The temporary pool with no model around it. A block is live while it is on the stack. */
#include <heapproof.h>

#include "temp_pool.h"

#define SLOTS 2048
#define SLOT_BYTES 512

static TEMP_STORAGE_OF(SLOTS) storage;
static struct temp_stack stack;

static void *bare_init(void *arena, size_t bytes)
{
    static void *items[SLOTS];
    temp_stack_init(&stack, items, SLOTS);
    TEMP_INIT(&storage, &stack, SLOT_BYTES);
    return temp_lay_out(&storage.pool, arena, bytes) == TEMP_OK ? &storage.pool : NULL;
}

static void *bare_allocate(void *pool, size_t bytes)
{
    void *slot = bytes <= SLOT_BYTES ? temp_take(pool).slot : NULL;
    if (slot)
        stack.items[stack.depth++] = slot;
    return slot;
}

/* The pool has no release: all of this is its caller's work. */
static void drop(void *pool, void *slot)
{
    (void)pool;
    size_t at = 0;
    while (stack.items[at] != slot)
        at++;
    stack.items[at] = stack.items[--stack.depth];
}

static const char *bare_check(void *pool)
{
    return temp_check(pool).broken ? "unsound" : NULL;
}

const struct hp_adapter hp_adapter = {.name = "temp",
                                      .alignment = 8,
                                      .init = bare_init,
                                      .allocate = bare_allocate,
                                      .release = drop,
                                      .check = bare_check};
