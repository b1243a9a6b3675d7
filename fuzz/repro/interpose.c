/* For a finding's program whose allocator takes memory from malloc or new: stands in for those, as
 * the command's renaming of symbols does in a campaign. */
#include <errno.h>
#include <string.h>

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

HP_UNWATCHED void *aligned_alloc(size_t alignment, size_t bytes)
{
    if (must_fail())
        return NULL;
    return hp_now.depth && hp_backing_is_skewed()
               ? hp_backing_skewed(alignment, bytes, UNDERLYING(memalign))
               : taken(UNDERLYING(memalign)(alignment, bytes), bytes);
}

HP_UNWATCHED void *malloc(size_t bytes)
{
    return hp_now.depth ? aligned_alloc(_Alignof(max_align_t), bytes) : UNDERLYING(malloc)(bytes);
}

HP_UNWATCHED void free(void *memory)
{
    UNDERLYING(free)(hp_now.depth ? hp_backing_given((uintptr_t)memory) : memory);
}

HP_UNWATCHED void *calloc(size_t count, size_t size)
{
    if (!hp_now.depth)
        return UNDERLYING(calloc)(count, size);
    void *memory = __builtin_mul_overflow(count, size, &size) ? NULL : malloc(size);
    return memory ? memset(memory, 0, size) : NULL;
}

HP_UNWATCHED void *realloc(void *memory, size_t bytes)
{
    size_t earlier = !memory ? 0 : hp_now.depth ? hp_chunk_bytes(memory) : SIZE_MAX;
    if (!hp_now.depth || earlier == SIZE_MAX)
        return bytes && must_fail() ? NULL : taken(UNDERLYING(realloc)(memory, bytes), bytes);
    void *moved = memory && !bytes ? NULL : malloc(bytes);
    hp_copy(moved, memory, !moved ? 0 : earlier < bytes ? earlier : bytes);
    if (moved || !bytes)
        free(memory);
    return moved;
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

/* Among weak ones, AddressSanitizer's would win. */
#ifdef HP_PROGRAM_HAS_OWN_NEW
#define OPERATOR_STRENGTH __attribute__((weak))
#else
#define OPERATOR_STRENGTH
#endif
#define OBTAIN aligned_alloc
#define GIVE_BACK free
#define OPERATOR_NAME(symbol) symbol
#include "fuzz/harness/host/operators.h"
