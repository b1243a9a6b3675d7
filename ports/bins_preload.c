/* glibc's malloc family on the bins heap, as a library for LD_PRELOAD:
 *
 *     cc -O2 -shared -fPIC -fvisibility=hidden -pthread -Wl,-z,initfirst -o libbins.so \
 *         bins_preload.c bins_heap.c
 *
 * The heap aligns to 8 and malloc must align to 16. So the first block starts at a multiple of 16,
 * and every request is for an even number of words. Whatever is then cut, padded or merged, each
 * block starts at a multiple of 16. This file is not proved: see heapproof's docs/ports.md. */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#include <errno.h>
#include <fcntl.h>
#include <malloc.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include "bins_heap.h"

#define EXPORTED __attribute__((visibility("default")))
#define ALIGNMENT 16U
#define HEADER_BYTES 4U
#define MOST_BYTES ((size_t)BINS_MAX_WORDS * BINS_WORD_BYTES)
#define LEAST_BYTES ((size_t)1 << 20)

static struct bins_heap heap;
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;

/* Without stdio, which allocates. */
static _Noreturn void stop(const char *message)
{
    (void)!write(STDERR_FILENO, message, strlen(message));
    abort();
}

static void lock(void *context)
{
    (void)context;
    pthread_mutex_lock(&mutex);
}

static void unlock(void *context)
{
    (void)context;
    pthread_mutex_unlock(&mutex);
}

static void on_misuse(void *context, enum bins_status status, const void *pointer)
{
    (void)context, (void)pointer;
    stop(status == BINS_WILD_POINTER ? "bins: a pointer is not from this heap\n"
                                     : "bins: a block is not in use, or the heap is damaged\n");
}

/* Pages cost nothing until they are touched. Under `ulimit -v`, half is left for all else. */
static char *reserve(size_t *bytes)
{
    struct rlimit limit = {RLIM_INFINITY, RLIM_INFINITY};
    getrlimit(RLIMIT_AS, &limit);
    for (*bytes = MOST_BYTES; *bytes >= LEAST_BYTES; *bytes /= 2) {
        if (*bytes > limit.rlim_cur / 2)
            continue;
        char *memory = mmap(NULL, *bytes, PROT_READ | PROT_WRITE,
                            MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
        if (memory != MAP_FAILED)
            return memory;
    }
    return NULL;
}

static void make_heap(void)
{
    static const struct bins_hooks hooks = {lock, unlock, on_misuse, NULL};
    int error = errno;
    size_t bytes = 0;
    char *memory = reserve(&bytes);
    bytes -= BINS_WORD_BYTES;
    /* `first` follows from the size alone, so a start one word later mends an odd one. */
    if (bins_init(&heap, memory, bytes) != BINS_OK ||
        (heap.first % 2 != 0 && bins_init(&heap, memory + BINS_WORD_BYTES, bytes) != BINS_OK))
        stop("bins: no address space for a heap\n");
    bins_set_hooks(&heap, &hooks);
    errno = error;
}

/* The loader allocates before any constructor runs. */
static struct bins_heap *the_heap(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, make_heap);
    return &heap;
}

static void before_fork(void)
{
    lock(the_heap());
}

static void after_fork(void)
{
    unlock(NULL);
}

/* The handlers that are registered first run closest to the fork, so that all others may still
 * allocate. `-z initfirst` sees to that. */
__attribute__((constructor)) static void watch_forks(void)
{
    pthread_atfork(before_fork, after_fork, after_fork);
}

/* Appends a line to the file that BINS_REPORT names: many programs have closed stderr by now. */
__attribute__((destructor)) static void report(void)
{
    const char *path = secure_getenv("BINS_REPORT");
    int file = path ? open(path, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0666) : -1;
    if (file < 0)
        return;
    bool sound = bins_check(the_heap()).broken == BINS_SOUND;
    struct bins_statistics now = sound ? bins_statistics(&heap) : (struct bins_statistics){0};
    char line[256]; /* dprintf would allocate */
    snprintf(line, sizeof line, "%.100s %s peak %zu used %zu refusals %zu\n",
             program_invocation_short_name, sound ? "sound" : "damaged", now.peak, now.used,
             now.refusals);
    (void)!write(file, line, strlen(line));
    close(file);
}

/* What fills an even number of words, with the header. */
static size_t rounded(size_t bytes)
{
    if (bytes >= MOST_BYTES)
        return SIZE_MAX;
    return (bytes + HEADER_BYTES + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT - HEADER_BYTES;
}

static void *or_errno(void *block)
{
    if (!block)
        errno = ENOMEM;
    return block;
}

static void *allocate(size_t bytes)
{
    return or_errno(bins_allocate(the_heap(), rounded(bytes)));
}

static void *allocate_aligned(size_t alignment, size_t bytes)
{
    if (alignment == 0 || (alignment & (alignment - 1)) != 0) {
        errno = EINVAL;
        return NULL;
    }
    if (alignment <= ALIGNMENT)
        return allocate(bytes);
    return or_errno(bins_allocate_aligned(the_heap(), alignment, rounded(bytes)));
}

/* glibc gives the parameters reserved names. */
/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name) */

EXPORTED void *malloc(size_t bytes)
{
    return allocate(bytes);
}

EXPORTED void free(void *block)
{
    if (block)
        bins_release_checked(the_heap(), block);
}

/* bins_allocate_zeroed would hold the lock while it clears. */
EXPORTED void *calloc(size_t count, size_t size)
{
    size_t bytes = size != 0 && count > SIZE_MAX / size ? SIZE_MAX : count * size;
    void *block = allocate(bytes);
    return block ? memset(block, 0, bytes) : NULL;
}

/* A size of 0 releases the block, as in glibc. */
EXPORTED void *realloc(void *block, size_t bytes)
{
    if (block && bytes == 0) {
        bins_release_checked(the_heap(), block);
        return NULL;
    }
    return or_errno(bins_resize(the_heap(), block, rounded(bytes)));
}

EXPORTED void *aligned_alloc(size_t alignment, size_t bytes)
{
    return allocate_aligned(alignment, bytes);
}

/* glibc's takes any alignment, and rounds it up to a power of two. */
EXPORTED void *memalign(size_t alignment, size_t bytes)
{
    size_t power = ALIGNMENT;
    while (power != 0 && power < alignment)
        power *= 2;
    return allocate_aligned(power, bytes);
}

EXPORTED int posix_memalign(void **result, size_t alignment, size_t bytes)
{
    if (alignment < sizeof(void *))
        return EINVAL;
    void *block = allocate_aligned(alignment, bytes);
    if (!block)
        return errno;
    *result = block;
    return 0;
}

EXPORTED void *valloc(size_t bytes)
{
    return allocate_aligned((size_t)getpagesize(), bytes);
}

EXPORTED void *pvalloc(size_t bytes)
{
    size_t page = (size_t)getpagesize();
    return allocate_aligned(page, bytes >= MOST_BYTES ? bytes : (bytes + page - 1) / page * page);
}

EXPORTED size_t malloc_usable_size(void *block)
{
    return bins_usable_size(the_heap(), block);
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
