/* picolibc's malloc family on the bins heap. Link this file and bins_heap.c into the program. The
 * heap lies from __heap_start to __heap_end, which picolibc's linker script defines. The rest of the
 * family only calls what is here. This file is not proved: see heapproof's docs/ports.md. */
#include <errno.h>
#include <malloc.h>
#include <stdlib.h>
#include <sys/lock.h>

#include "bins_heap.h"

_Static_assert(_Alignof(max_align_t) <= BINS_WORD_BYTES, "this target needs more alignment");

extern char __heap_start[], __heap_end[];

static struct bins_heap heap;

static size_t arena_bytes(void)
{
    return (uintptr_t)__heap_end - (uintptr_t)__heap_start;
}

static void on_misuse(void *context, enum bins_status status, const void *pointer)
{
    (void)context, (void)status, (void)pointer;
    __builtin_trap();
}

/* The first call makes the heap, since it may come before any constructor. That needs the lock too,
 * so the lock is not left to the heap's hooks. */
static struct bins_heap *locked_heap(void)
{
    static const struct bins_hooks hooks = {.on_misuse = on_misuse};
    __LIBC_LOCK();
    if (!heap.cells) {
        if (bins_init(&heap, __heap_start, arena_bytes()) != BINS_OK)
            __builtin_trap();
        bins_set_hooks(&heap, &hooks);
    }
    return &heap;
}

static void *unlock_and_give(void *block)
{
    __LIBC_UNLOCK();
    if (!block)
        errno = ENOMEM;
    return block;
}

void *malloc(size_t bytes)
{
    return unlock_and_give(bins_allocate(locked_heap(), bytes));
}

void free(void *block)
{
    bins_release_checked(locked_heap(), block);
    __LIBC_UNLOCK();
}

void cfree(void *block)
{
    free(block);
}

void *calloc(size_t count, size_t size)
{
    return unlock_and_give(bins_allocate_zeroed(locked_heap(), count, size));
}

/* A size of 0 releases the block, as in picolibc. */
void *realloc(void *block, size_t bytes)
{
    if (block && bytes == 0) {
        free(block);
        return NULL;
    }
    return unlock_and_give(bins_resize(locked_heap(), block, bytes));
}

/* That of picolibc 1.8 releases the block twice for a size of 0. */
void *reallocf(void *block, size_t bytes)
{
    void *resized = realloc(block, bytes);
    if (!resized && bytes != 0)
        free(block);
    return resized;
}

void *aligned_alloc(size_t alignment, size_t bytes)
{
    if (alignment == 0 || (alignment & (alignment - 1)) != 0) {
        errno = EINVAL;
        return NULL;
    }
    return unlock_and_give(bins_allocate_aligned(locked_heap(), alignment, bytes));
}

void *memalign(size_t alignment, size_t bytes)
{
    return aligned_alloc(alignment, bytes);
}

size_t malloc_usable_size(void *block)
{
    size_t bytes = bins_usable_size(locked_heap(), block);
    __LIBC_UNLOCK();
    return bytes;
}

struct mallinfo mallinfo(void)
{
    struct bins_statistics now = bins_statistics(locked_heap());
    __LIBC_UNLOCK();
    return (struct mallinfo){
        .arena = arena_bytes(), .usmblks = now.peak, .uordblks = now.used, .fordblks = now.free};
}
