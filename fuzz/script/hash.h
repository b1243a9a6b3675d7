/* FNV-1a. A hash can go on from an earlier one. */
#ifndef HP_HASH_H
#define HP_HASH_H

#include <stddef.h>
#include <stdint.h>

#define HP_HASH_SEED 2166136261U

static inline uint32_t hp_hash_text(uint32_t earlier, const char *text, size_t length)
{
    for (size_t at = 0; at < length; at++)
        earlier = (earlier ^ (uint8_t)text[at]) * 16777619U;
    return earlier;
}

#endif
