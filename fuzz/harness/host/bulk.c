#include "fuzz/harness/host/bulk.h"

#include <string.h>

#include "fuzz/harness/core/arena.h"
#include "fuzz/harness/core/finding.h"
#include "fuzz/harness/host/accesses.h"
#include "fuzz/script/dialect.h"

/* No arena or block is as long, so the first stray byte lies within this. */
#define LONGEST_SEARCH ((uint64_t)HP_MAX_ARENA * 2)
/* AddressSanitizer refuses at once a range that ends beyond this. */
#define ADDRESS_SPACE (UINT64_C(1) << 47)

static struct {
    const char *name;
    const void *to;
    size_t bytes;
} oversized;

static struct {
    const void *to, *from;
    size_t bytes;
} latest;

const void *hp_start_of_range(const void *stray, size_t bytes)
{
    if (bytes == latest.bytes && hp_lies_within(stray, 1, latest.to, bytes))
        return latest.to;
    return bytes == latest.bytes && hp_lies_within(stray, 1, latest.from, bytes) ? latest.from
                                                                                 : stray;
}

static void foresee(const void *to, const void *from, size_t bytes)
{
    latest.to = to, latest.from = from, latest.bytes = bytes;
    if (from)
        hp_foresee_access(from, bytes, false);
    hp_foresee_access(to, bytes, true);
}

const char *hp_oversized_call(void)
{
    if (!oversized.name)
        return NULL;
    return hp_text(
        "a %s of %zu bytes to %s%s", oversized.name, oversized.bytes, hp_place(oversized.to),
        oversized.bytes > PTRDIFF_MAX ? hp_text(": a length of %td", (ptrdiff_t)oversized.bytes)
                                      : "");
}

/* Returns the length to pass on. */
static size_t begin(const char *name, const void *to, uint64_t bytes)
{
    oversized.name = name;
    oversized.to = to;
    oversized.bytes = (size_t)bytes;
    bool is_searched = bytes < ADDRESS_SPACE - (uintptr_t)to;
    return (size_t)(is_searched && bytes > LONGEST_SEARCH ? LONGEST_SEARCH : bytes);
}

static void *end(void *to)
{
    oversized.name = NULL;
    return to;
}

static void *set(void *to, int value, size_t bytes)
{
    if (bytes >= HP_HUGE_SIZE)
        return end(memset(to, value, begin("memset", to, bytes)));
    foresee(to, NULL, bytes);
    return memset(to, value, bytes);
}

static void *copy(void *to, const void *from, size_t bytes)
{
    if (bytes >= HP_HUGE_SIZE)
        return end(memcpy(to, from, begin("memcpy", to, bytes)));
    hp_foresee_copy(to, from, bytes);
    foresee(to, from, bytes);
    return memcpy(to, from, bytes);
}

static void *move(void *to, const void *from, size_t bytes)
{
    if (bytes >= HP_HUGE_SIZE)
        return end(memmove(to, from, begin("memmove", to, bytes)));
    foresee(to, from, bytes);
    return memmove(to, from, bytes);
}

/* Weak, for an allocator that brings its own. */
void *hp_subject_memset(void *to, int value, size_t bytes) __attribute__((weak, alias("set")));
void *hp_subject_memcpy(void *to, const void *from, size_t bytes)
    __attribute__((weak, alias("copy")));
void *hp_subject_memmove(void *to, const void *from, size_t bytes)
    __attribute__((weak, alias("move")));

/* For the calls that the compiler makes itself. */
void *hp_subject_asan_memset(void *to, int value, size_t bytes) __attribute__((alias("set")));
void *hp_subject_asan_memcpy(void *to, const void *from, size_t bytes)
    __attribute__((alias("copy")));
void *hp_subject_asan_memmove(void *to, const void *from, size_t bytes)
    __attribute__((alias("move")));
