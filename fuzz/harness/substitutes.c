#include "fuzz/harness/substitutes.h"

#include <malloc.h>
#include <stdlib.h>

#include "fuzz/harness/finding.h"
#include "fuzz/harness/setup.h"

static struct {
    void **memory;
    size_t count;
    size_t capacity;
} taken;

/* Only what an input took: the rest is part of the state that each input starts from. */
static void *remember(void *memory)
{
    if (!memory || !hp_now.program || hp_setup.memory == HP_IN_HOST)
        return memory;
    if (taken.count == taken.capacity) {
        taken.capacity = 2 * taken.capacity + 16;
        taken.memory = hp_reallocate(taken.memory, taken.capacity, sizeof *taken.memory);
    }
    taken.memory[taken.count++] = memory;
    return memory;
}

static void forget(uintptr_t address)
{
    for (size_t at = taken.count; at-- > 0;) {
        if ((uintptr_t)taken.memory[at] == address) {
            taken.memory[at] = taken.memory[--taken.count];
            return;
        }
    }
}

void hp_return_host_memory(void)
{
    while (taken.count)
        free(taken.memory[--taken.count]);
}

__attribute__((weak)) void *hp_subject_malloc(size_t bytes)
{
    return remember(malloc(bytes));
}

__attribute__((weak)) void *hp_subject_calloc(size_t count, size_t size)
{
    return remember(calloc(count, size));
}

__attribute__((weak)) void *hp_subject_realloc(void *memory, size_t bytes)
{
    volatile uintptr_t address = (uintptr_t)memory;
    void *moved = realloc(memory, bytes);
    if (moved || !bytes)
        forget(address);
    return remember(moved);
}

__attribute__((weak)) void *hp_subject_reallocarray(void *memory, size_t count, size_t size)
{
    return __builtin_mul_overflow(count, size, &size) ? NULL : hp_subject_realloc(memory, size);
}

__attribute__((weak)) void *hp_subject_aligned_alloc(size_t alignment, size_t bytes)
{
    return remember(aligned_alloc(alignment, bytes));
}

__attribute__((weak)) void *hp_subject_memalign(size_t alignment, size_t bytes)
{
    return remember(memalign(alignment, bytes));
}

__attribute__((weak)) int hp_subject_posix_memalign(void **memory, size_t alignment, size_t bytes)
{
    int failure = posix_memalign(memory, alignment, bytes);
    if (!failure)
        remember(*memory);
    return failure;
}

__attribute__((weak)) size_t hp_subject_malloc_usable_size(void *memory)
{
    return malloc_usable_size(memory);
}

__attribute__((weak)) void hp_subject_free(void *memory)
{
    forget((uintptr_t)memory);
    free(memory);
}
