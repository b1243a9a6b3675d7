/* With HP_THREAD_SAFE, the allocator calls these in place of AddressSanitizer's checks, and of memcpy
 * and the like: see fuzz/link/points.txt. Each is a point, and then does what it stands for. */
#include <string.h>

#include "fuzz/harness/core/blocks.h"
#include "fuzz/harness/core/memory.h"
#include "fuzz/harness/core/points.h"

#define LONGEST_PEEK 64

/* A campaign has its own way with these. */
#ifdef HP_PROGRAM_STEPS
#define UNDERNEATH(name) name
#define hp_foresee_access(memory, bytes, is_write) (void)0
#else
#include "fuzz/harness/host/accesses.h"
#include "fuzz/harness/host/bulk.h"
#define UNDERNEATH(name) hp_subject_##name
#endif

/* Weak, so that the command can say what is wrong if a user's flags take the sanitizer away. */
__attribute__((weak)) void __asan_get_shadow_mapping(size_t *scale, size_t *offset);
__attribute__((weak)) void __asan_loadN(const void *address, size_t bytes);
__attribute__((weak)) void __asan_storeN(const void *address, size_t bytes);

const bool hp_points_are_built_in = true;

static size_t shadow_offset;

/* Before the allocator's own constructors. */
__attribute__((constructor(101))) static void find_shadow(void)
{
    size_t scale = 0;
    if (__asan_get_shadow_mapping)
        __asan_get_shadow_mapping(&scale, &shadow_offset);
}

/* For up to 16 bytes. */
HP_UNWATCHED static inline bool is_plainly_sound(const void *address, size_t bytes)
{
    const int8_t *first = (const int8_t *)(((uintptr_t)address >> 3) + shadow_offset);
    const int8_t *last = (const int8_t *)((((uintptr_t)address + bytes - 1) >> 3) + shadow_offset);
    return !(*first | *last);
}

/* A call that has been overtaken may read a block that is another's by now, as a lock-free list does
 * before its compare-and-swap fails. That does no harm in itself. */
static bool is_stale_peek(const void *address, size_t bytes)
{
    return hp_overlap.is_on && bytes && bytes <= LONGEST_PEEK &&
           hp_unpoisoned_bytes(address, bytes) < bytes &&
           hp_block_holding((const uint8_t *)address + hp_unpoisoned_bytes(address, bytes));
}

__attribute__((noinline)) static void check_access(const void *address, size_t bytes, bool is_write)
{
    if (!is_write && is_stale_peek(address, bytes))
        return;
    hp_foresee_access(address, bytes, is_write);
    (is_write ? __asan_storeN : __asan_loadN)(address, bytes);
}

#define ACCESS(name, bytes, is_write)                                                              \
    HP_UNWATCHED void hp_point_##name(const void *address)                                         \
    {                                                                                              \
        hp_pass_point(address, __builtin_return_address(0));                                       \
        if (!is_plainly_sound(address, bytes))                                                     \
            check_access(address, bytes, is_write);                                                \
    }
#define ACCESSES(bytes) ACCESS(load##bytes, bytes, false) ACCESS(store##bytes, bytes, true)

ACCESSES(1)
ACCESSES(2)
ACCESSES(4)
ACCESSES(8)
ACCESSES(16)

void hp_point_loadN(const void *address, size_t bytes)
{
    hp_pass_point(address, __builtin_return_address(0));
    check_access(address, bytes, false);
}

void hp_point_storeN(const void *address, size_t bytes)
{
    hp_pass_point(address, __builtin_return_address(0));
    check_access(address, bytes, true);
}

static void *set_at_point(void *to, int value, size_t bytes)
{
    hp_pass_point(to, __builtin_return_address(0));
    return UNDERNEATH(memset)(to, value, bytes);
}

/* Returns whether that is all. Most are the compiler's copies of small structures. */
static bool copy_if_small(void *to, const void *from, size_t bytes, const void *site)
{
    hp_pass_point(from, site);
    hp_pass_point(to, site);
    bool are_apart =
        (uintptr_t)to - (uintptr_t)from >= bytes && (uintptr_t)from - (uintptr_t)to >= bytes;
    if (!bytes || bytes > LONGEST_PEEK || !are_apart)
        return false;
    for (size_t at = 0; at < bytes; at += 8) {
        size_t part = bytes - at < 8 ? bytes - at : 8;
        if (!is_plainly_sound((const uint8_t *)from + at, part))
            check_access((const uint8_t *)from + at, part, false);
        if (!is_plainly_sound((uint8_t *)to + at, part))
            check_access((uint8_t *)to + at, part, true);
    }
    hp_copy(to, from, bytes);
    return true;
}

static void *copy_at_point(void *to, const void *from, size_t bytes)
{
    return copy_if_small(to, from, bytes, __builtin_return_address(0))
               ? to
               : UNDERNEATH(memcpy)(to, from, bytes);
}

static void *move_at_point(void *to, const void *from, size_t bytes)
{
    return copy_if_small(to, from, bytes, __builtin_return_address(0))
               ? to
               : UNDERNEATH(memmove)(to, from, bytes);
}

/* Weak, for an allocator that brings its own. */
#define ALIAS(name, function)                                                                      \
    extern __typeof__(function) hp_point_##name __attribute__((weak, alias(#function)))
ALIAS(memset, set_at_point);
ALIAS(memcpy, copy_at_point);
ALIAS(memmove, move_at_point);
ALIAS(asan_memset, set_at_point);
ALIAS(asan_memcpy, copy_at_point);
ALIAS(asan_memmove, move_at_point);

/* libatomic's, for atomics that are wider than the processor's own. */
static void reach_atomic(const void *object, size_t bytes, bool is_write, const void *site)
{
    hp_pass_point(object, site);
    check_access(object, bytes, is_write);
}

void hp_point_atomic_load(size_t bytes, const void *object, void *value)
{
    reach_atomic(object, bytes, false, __builtin_return_address(0));
    hp_copy(value, object, bytes);
}

void hp_point_atomic_store(size_t bytes, void *object, const void *value)
{
    reach_atomic(object, bytes, true, __builtin_return_address(0));
    hp_copy(object, value, bytes);
}

void hp_point_atomic_exchange(size_t bytes, uint8_t *object, const uint8_t *value, uint8_t *earlier)
{
    reach_atomic(object, bytes, true, __builtin_return_address(0));
    for (size_t at = 0; at < bytes; at++) {
        uint8_t byte = value[at];
        earlier[at] = object[at];
        object[at] = byte;
    }
}

bool hp_point_atomic_compare_exchange(size_t bytes, void *object, void *expected, const void *value)
{
    reach_atomic(object, bytes, false, __builtin_return_address(0));
    bool is_as_expected = hp_same(object, expected, bytes);
    hp_copy(is_as_expected ? object : expected, is_as_expected ? value : object, bytes);
    return is_as_expected;
}
