/* Vigna's SplitMix64. Stored inputs depend on this sequence through `churn` and `dirt random`. */
#ifndef HP_RANDOM_H
#define HP_RANDOM_H

#include <stdint.h>

static inline uint64_t hp_random(uint64_t *state)
{
    uint64_t mixed = *state += UINT64_C(0x9E3779B97F4A7C15);
    mixed = (mixed ^ mixed >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    mixed = (mixed ^ mixed >> 27) * UINT64_C(0x94D049BB133111EB);
    return mixed ^ mixed >> 31;
}

/* From 0 to bound - 1; 0 when the bound is. */
static inline uint32_t hp_random_below(uint64_t *state, uint64_t bound)
{
    return (uint32_t)((hp_random(state) >> 32) * bound >> 32);
}

#endif
