#include "fuzz/harness/host/substitutes.h"

#include <errno.h>
#include <malloc.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "fuzz/harness/core/backing.h"
#include "fuzz/harness/core/finding.h"
#include "fuzz/harness/core/memory.h"
#include "fuzz/harness/host/state.h"
#include "fuzz/script/dialect.h"

bool hp_subject_has_mapped;

static struct {
    struct early_chunk {
        uint8_t *start, *at_load;
        size_t bytes;
    } * chunks;
    size_t count;
    bool is_closed;
} early;

static struct early_chunk *early_chunk_at(const void *memory)
{
    for (size_t at = 0; at < early.count; at++)
        if (early.chunks[at].start == memory)
            return &early.chunks[at];
    return NULL;
}

static void *remember(void *memory, size_t bytes)
{
    if (!memory || early.is_closed)
        return hp_backing_taken(memory, bytes);
    early.chunks = hp_reallocate(early.chunks, early.count + 1, sizeof *early.chunks);
    early.chunks[early.count++] = (struct early_chunk){memory, NULL, bytes};
    return memory;
}

void hp_remember_backing(void)
{
    early.is_closed = true;
    for (size_t at = 0; at < early.count; at++) {
        struct early_chunk *chunk = &early.chunks[at];
        chunk->at_load = hp_reallocate(NULL, chunk->bytes, 1);
        hp_copy(chunk->at_load, chunk->start, chunk->bytes);
    }
}

void hp_restore_backing(void)
{
    while (hp_backing.count)
        free(hp_backing_given((uintptr_t)hp_backing.chunks[hp_backing.count - 1].start));
    for (size_t at = 0; at < early.count; at++)
        hp_copy(early.chunks[at].start, early.chunks[at].at_load, early.chunks[at].bytes);
}

/* AddressSanitizer calls this on every release, so also on one in a library that is not renamed. */
void __sanitizer_free_hook(const volatile void *memory)
{
    struct early_chunk *chunk = early.is_closed ? NULL : early_chunk_at((const void *)memory);
    if (chunk)
        *chunk = early.chunks[--early.count];
    if (hp_now.depth)
        hp_backing_given((uintptr_t)memory);
}

static bool fails(void)
{
    bool must_fail = hp_backing_fails();
    errno = must_fail ? ENOMEM : errno;
    return must_fail;
}

/* The next input needs an early chunk again. */
static bool must_stay(const void *memory)
{
    return early.is_closed && early_chunk_at(memory) && hp_can_restore();
}

static void give_back(void *memory)
{
    struct early_chunk *chunk = early_chunk_at(memory);
    if (must_stay(memory))
        return;
    if (chunk)
        *chunk = early.chunks[--early.count];
    free(hp_backing_given((uintptr_t)memory));
}

static void *obtain(size_t alignment, size_t bytes)
{
    if (fails())
        return NULL;
    return hp_backing_is_skewed() ? hp_backing_skewed(alignment, bytes, memalign)
                                  : remember(memalign(alignment, bytes), bytes);
}

static size_t usable_bytes(void *memory)
{
    return hp_chunk_bytes(memory) == SIZE_MAX ? malloc_usable_size(memory) : hp_chunk_bytes(memory);
}

__attribute__((weak)) void *hp_subject_malloc(size_t bytes)
{
    return obtain(_Alignof(max_align_t), bytes);
}

__attribute__((weak)) void *hp_subject_calloc(size_t count, size_t size)
{
    if (!hp_backing_is_skewed())
        return fails() ? NULL : remember(calloc(count, size), count * size);
    void *memory = __builtin_mul_overflow(count, size, &size) ? NULL : obtain(1, size);
    return memory ? memset(memory, 0, size) : NULL;
}

/* It always moves, as AddressSanitizer's does. */
__attribute__((weak)) void *hp_subject_realloc(void *memory, size_t bytes)
{
    void *moved = memory && !bytes ? NULL : obtain(_Alignof(max_align_t), bytes);
    size_t earlier = memory && moved ? usable_bytes(memory) : 0;
    hp_copy(moved, memory, earlier < bytes ? earlier : bytes);
    if (moved || !bytes)
        give_back(memory);
    return moved;
}

__attribute__((weak)) void *hp_subject_reallocarray(void *memory, size_t count, size_t size)
{
    return __builtin_mul_overflow(count, size, &size) ? NULL : hp_subject_realloc(memory, size);
}

__attribute__((weak)) void *hp_subject_aligned_alloc(size_t alignment, size_t bytes)
{
    if (hp_backing_is_skewed())
        return obtain(alignment, bytes);
    return fails() ? NULL : remember(aligned_alloc(alignment, bytes), bytes);
}

__attribute__((weak)) void *hp_subject_memalign(size_t alignment, size_t bytes)
{
    return obtain(alignment, bytes);
}

__attribute__((weak)) int hp_subject_posix_memalign(void **memory, size_t alignment, size_t bytes)
{
    if (alignment < sizeof(void *) || !hp_is_power_of_two(alignment))
        return EINVAL;
    void *obtained = obtain(alignment, bytes);
    *memory = obtained ? obtained : *memory;
    return obtained ? 0 : ENOMEM;
}

__attribute__((weak)) char *hp_subject_strdup(const char *text)
{
    char *copy = hp_subject_malloc(strlen(text) + 1);
    return copy ? memcpy(copy, text, strlen(text) + 1) : NULL;
}

/* The allocator may use all that it is told of. */
__attribute__((weak)) size_t hp_subject_malloc_usable_size(void *memory)
{
    return usable_bytes(memory);
}

__attribute__((weak)) void hp_subject_free(void *memory)
{
    give_back(memory);
}

__attribute__((weak)) void *hp_subject_mmap(void *place, size_t bytes, int protection, int flags,
                                            int file, off_t offset)
{
    hp_subject_has_mapped = true;
    return fails() ? MAP_FAILED : mmap(place, bytes, protection, flags, file, offset);
}

__attribute__((weak)) void *hp_subject_mmap64(void *place, size_t bytes, int protection, int flags,
                                              int file, off64_t offset)
{
    return hp_subject_mmap(place, bytes, protection, flags, file, (off_t)offset);
}

/* A destructor would run at exit once for each input that constructed its object. */
int hp_subject_cxa_atexit(void (*destructor)(void *), void *object, void *library)
{
    (void)destructor, (void)object, (void)library;
    return 0;
}

int hp_subject_cxa_thread_atexit(void (*destructor)(void *), void *object, void *library)
    __attribute__((alias("hp_subject_cxa_atexit")));

#define OPERATOR_STRENGTH __attribute__((weak))
#define OBTAIN obtain
#define GIVE_BACK give_back
#define OPERATOR_NAME(symbol) hp_subject_##symbol
#include "fuzz/harness/host/operators.h"
