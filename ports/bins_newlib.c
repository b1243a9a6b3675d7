/* newlib's malloc family on the bins heap. Link this file and bins_heap.c into the program, and have
 * the linker define __heap_start and __heap_end. newlib's own malloc, free and so on only call the
 * reentrant forms that are here. This file is not proved: see heapproof's docs/ports.md. */
#include <errno.h>
#include <malloc.h>
#include <reent.h>
#include <stdio.h>
#include <stdlib.h>

#include "bins_heap.h"

_Static_assert(_Alignof(max_align_t) <= BINS_WORD_BYTES, "this target needs more alignment");

extern char __heap_start[], __heap_end[];

static struct bins_heap heap;

static size_t arena_bytes(void)
{
    return (uintptr_t)__heap_end - (uintptr_t)__heap_start;
}

/* abort would bring in signals, which allocate. */
static void on_misuse(void *context, enum bins_status status, const void *pointer)
{
    (void)context, (void)status, (void)pointer;
    __builtin_trap();
}

/* The first call makes the heap, since it may come before any constructor. That needs the lock too,
 * so the lock is not left to the heap's hooks. */
static struct bins_heap *locked_heap(struct _reent *task)
{
    static const struct bins_hooks hooks = {.on_misuse = on_misuse};
    __malloc_lock(task);
    if (!heap.cells) {
        if (bins_init(&heap, __heap_start, arena_bytes()) != BINS_OK)
            __builtin_trap();
        bins_set_hooks(&heap, &hooks);
    }
    return &heap;
}

static void *unlock_and_give(struct _reent *task, void *block)
{
    __malloc_unlock(task);
    if (!block)
        __errno_r(task) = ENOMEM;
    return block;
}

void *_malloc_r(struct _reent *task, size_t bytes)
{
    return unlock_and_give(task, bins_allocate(locked_heap(task), bytes));
}

void _free_r(struct _reent *task, void *block)
{
    bins_release_checked(locked_heap(task), block);
    __malloc_unlock(task);
}

void *_calloc_r(struct _reent *task, size_t count, size_t size)
{
    return unlock_and_give(task, bins_allocate_zeroed(locked_heap(task), count, size));
}

/* A size of 0 keeps the smallest block, so NULL always means that the old one is still live. */
void *_realloc_r(struct _reent *task, void *block, size_t bytes)
{
    return unlock_and_give(task, bins_resize(locked_heap(task), block, bytes));
}

static int is_power_of_two(size_t number)
{
    return number != 0 && (number & (number - 1)) == 0;
}

void *_memalign_r(struct _reent *task, size_t alignment, size_t bytes)
{
    if (!is_power_of_two(alignment)) {
        __errno_r(task) = EINVAL;
        return NULL;
    }
    return unlock_and_give(task, bins_allocate_aligned(locked_heap(task), alignment, bytes));
}

/* newlib 3 lacks this one, though its aligned_alloc calls it. */
int posix_memalign(void **result, size_t alignment, size_t bytes)
{
    if (!is_power_of_two(alignment) || alignment < sizeof(void *))
        return EINVAL;
    void *block = _memalign_r(_REENT, alignment, bytes);
    if (!block)
        return ENOMEM;
    *result = block;
    return 0;
}

/* Its own, so that errno is set with every version of newlib. */
void *aligned_alloc(size_t alignment, size_t bytes)
{
    return _memalign_r(_REENT, alignment, bytes);
}

size_t _malloc_usable_size_r(struct _reent *task, void *block)
{
    size_t bytes = bins_usable_size(locked_heap(task), block);
    __malloc_unlock(task);
    return bytes;
}

struct mallinfo _mallinfo_r(struct _reent *task)
{
    struct bins_statistics now = bins_statistics(locked_heap(task));
    __malloc_unlock(task);
    return (struct mallinfo){
        .arena = arena_bytes(), .usmblks = now.peak, .uordblks = now.used, .fordblks = now.free};
}

/* Without the last three, a call of one would link newlib's allocator too. */

void _malloc_stats_r(struct _reent *task)
{
    struct mallinfo now = _mallinfo_r(task);
    _fiprintf_r(task, _stderr_r(task), "heap: %lu bytes used, %lu free, at most %lu used\n",
                (unsigned long)now.uordblks, (unsigned long)now.fordblks,
                (unsigned long)now.usmblks);
}

int _malloc_trim_r(struct _reent *task, size_t keep)
{
    (void)task, (void)keep;
    return 0;
}

int _mallopt_r(struct _reent *task, int option, int value)
{
    (void)task, (void)option, (void)value;
    return 0;
}
