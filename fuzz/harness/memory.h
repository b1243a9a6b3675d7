/* Comparing and copying without libc, whose versions AddressSanitizer intercepts: the harness has
 * to get at memory that it has poisoned for the allocator. Needs -fno-builtin. */
#ifndef HP_MEMORY_H
#define HP_MEMORY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef uint64_t hp_wide __attribute__((vector_size(16), aligned(1), may_alias));
typedef uint64_t hp_narrow __attribute__((aligned(1), may_alias));

static inline hp_wide hp_wide_difference(const uint8_t *left, const uint8_t *right, size_t at)
{
    return *(const hp_wide *)(left + at) ^ *(const hp_wide *)(right + at);
}

static inline bool hp_same(const uint8_t *left, const uint8_t *right, size_t bytes)
{
    if (bytes >= sizeof(hp_wide)) {
        size_t last = bytes - sizeof(hp_wide);
        hp_wide difference = hp_wide_difference(left, right, last);
        size_t at = 0;
        for (; at + 48 < last; at += 64)
            difference |=
                hp_wide_difference(left, right, at) | hp_wide_difference(left, right, at + 16) |
                hp_wide_difference(left, right, at + 32) | hp_wide_difference(left, right, at + 48);
#pragma GCC unroll 1
        for (; at < last; at += 16)
            difference |= hp_wide_difference(left, right, at);
        return !(difference[0] | difference[1]);
    }
    if (bytes >= sizeof(hp_narrow))
        return *(const hp_narrow *)left == *(const hp_narrow *)right &&
               *(const hp_narrow *)(left + bytes - 8) == *(const hp_narrow *)(right + bytes - 8);
    for (size_t at = 0; at < bytes; at++)
        if (left[at] != right[at])
            return false;
    return true;
}

/* `bytes` if there is none. */
static inline size_t hp_first_difference(const uint8_t *left, const uint8_t *right, size_t bytes)
{
    if (hp_same(left, right, bytes))
        return bytes;
    size_t at = 0;
    while (left[at] == right[at])
        at++;
    return at;
}

static inline void hp_copy(uint8_t *restrict to, const uint8_t *restrict from, size_t bytes)
{
    for (size_t at = 0; at < bytes; at++)
        to[at] = from[at];
}

static inline bool hp_lies_within(const void *memory, size_t bytes, const void *area,
                                  size_t area_bytes)
{
    uintptr_t offset = (uintptr_t)memory - (uintptr_t)area;
    return offset <= area_bytes && bytes <= area_bytes - offset;
}

/* These do nothing in a build without AddressSanitizer, or when stray-access is switched off. */
void hp_poison(const void *memory, size_t bytes);
void hp_unpoison(const void *memory, size_t bytes);
bool hp_can_poison(void);
bool hp_is_poisoned(const void *memory, size_t bytes);

#endif
