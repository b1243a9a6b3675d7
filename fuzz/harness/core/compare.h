/* Whether two pieces of memory are equal. Most of the time of a checked step is spent here. */
#ifndef HP_COMPARE_H
#define HP_COMPARE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* In a finding's program the harness is compiled with the sanitizers, like the allocator. */
#define HP_UNWATCHED __attribute__((no_sanitize("address", "undefined")))

typedef uint64_t hp_wide __attribute__((vector_size(16), aligned(1), may_alias));
typedef uint64_t hp_narrow __attribute__((aligned(1), may_alias));

HP_UNWATCHED static inline hp_wide hp_wide_difference(const uint8_t *left, const uint8_t *right,
                                                      size_t at)
{
    return *(const hp_wide *)(left + at) ^ *(const hp_wide *)(right + at);
}

HP_UNWATCHED static inline bool hp_same(const uint8_t *left, const uint8_t *right, size_t bytes)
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

#endif
