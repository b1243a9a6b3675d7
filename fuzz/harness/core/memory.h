/* Comparing and copying without libc, whose versions AddressSanitizer intercepts: the harness has
 * to get at memory that it has poisoned for the allocator. Needs -fno-builtin. */
#ifndef HP_MEMORY_H
#define HP_MEMORY_H

#include "fuzz/harness/core/compare.h"
#include "fuzz/harness/core/platform.h"

/* `bytes` if there is none. */
HP_UNWATCHED static inline size_t hp_first_difference(const uint8_t *left, const uint8_t *right,
                                                      size_t bytes)
{
    if (hp_same(left, right, bytes))
        return bytes;
    size_t at = 0;
    while (left[at] == right[at])
        at++;
    return at;
}

HP_UNWATCHED static inline uint8_t hp_byte_at(const uint8_t *memory)
{
    return *memory;
}

HP_UNWATCHED static inline void hp_copy(uint8_t *restrict to, const uint8_t *restrict from,
                                        size_t bytes)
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

#endif
