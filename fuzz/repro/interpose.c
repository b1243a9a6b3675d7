/* For a finding's program whose allocator takes memory from malloc or new: stands in for those, as
 * the command's renaming of symbols does in a campaign. */
#include <errno.h>

#include "fuzz/harness/core/backing.h"
#include "fuzz/harness/core/finding.h"
#include "fuzz/harness/core/memory.h"

/* AddressSanitizer's if it is there, and else glibc's. */
#define UNDERLYING(name) (__interceptor_##name ? __interceptor_##name : __libc_##name)
#define DECLARE_UNDERLYING(result, name, ...)                                                      \
    __attribute__((weak)) result __interceptor_##name(__VA_ARGS__);                                \
    result __libc_##name(__VA_ARGS__)

DECLARE_UNDERLYING(void *, malloc, size_t);
DECLARE_UNDERLYING(void *, calloc, size_t, size_t);
DECLARE_UNDERLYING(void *, realloc, void *, size_t);
DECLARE_UNDERLYING(void *, memalign, size_t, size_t);
DECLARE_UNDERLYING(void, free, void *);

/* The loader calls these before the sanitizers have started. */
HP_UNWATCHED static bool must_fail(void)
{
    return hp_now.depth && hp_backing_fails() && (errno = ENOMEM);
}

HP_UNWATCHED static void *taken(void *memory, size_t bytes)
{
    return hp_now.depth ? hp_backing_taken(memory, bytes) : memory;
}

HP_UNWATCHED void *malloc(size_t bytes)
{
    return must_fail() ? NULL : taken(UNDERLYING(malloc)(bytes), bytes);
}

HP_UNWATCHED void *calloc(size_t count, size_t size)
{
    return must_fail() ? NULL : taken(UNDERLYING(calloc)(count, size), count * size);
}

HP_UNWATCHED void *realloc(void *memory, size_t bytes)
{
    uintptr_t address = (uintptr_t)memory;
    if ((bytes || !memory) && must_fail())
        return NULL;
    void *moved = UNDERLYING(realloc)(memory, bytes);
    if (hp_now.depth && (moved || !bytes))
        hp_backing_given(address);
    return taken(moved, bytes);
}

HP_UNWATCHED void *aligned_alloc(size_t alignment, size_t bytes)
{
    return must_fail() ? NULL : taken(UNDERLYING(memalign)(alignment, bytes), bytes);
}

HP_UNWATCHED void *memalign(size_t alignment, size_t bytes)
{
    return aligned_alloc(alignment, bytes);
}

HP_UNWATCHED int posix_memalign(void **memory, size_t alignment, size_t bytes)
{
    void *obtained = aligned_alloc(alignment, bytes);
    *memory = obtained ? obtained : *memory;
    return obtained ? 0 : ENOMEM;
}

HP_UNWATCHED void free(void *memory)
{
    if (hp_now.depth)
        hp_backing_given((uintptr_t)memory);
    UNDERLYING(free)(memory);
}

#define OBTAIN aligned_alloc
#define GIVE_BACK free
#define OPERATOR_NAME(symbol) symbol
#include "fuzz/harness/host/operators.h"
