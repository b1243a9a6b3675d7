/* A baseline: found before the real header, this gives the harness byte-wise loops. */
#ifndef HP_COMPARE_H
#define HP_COMPARE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* In a finding's program the harness is compiled with the sanitizers, like the allocator. */
#define HP_UNWATCHED __attribute__((no_sanitize("address", "undefined")))

HP_UNWATCHED static inline bool hp_same(const uint8_t *left, const uint8_t *right, size_t bytes)
{
    for (size_t at = 0; at < bytes; at++)
        if (left[at] != right[at])
            return false;
    return true;
}

#endif
