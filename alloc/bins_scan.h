/* Finding the lowest and the highest bit of a cell. */
#ifndef HEAPPROOF_BINS_SCAN_H
#define HEAPPROOF_BINS_SCAN_H

#include <stdint.h>

//@ predicate has_bit(integer bits, integer bit) = (bits & (1 << bit)) != 0;

/*@ requires some: bits != 0;
    assigns \nothing;
    ensures set: \result < 32 && has_bit(bits, \result);
    ensures lowest: \forall integer bit; 0 <= bit < \result ==> !has_bit(bits, bit); */
static inline uint32_t lowest_bit(uint32_t bits)
{
    return (uint32_t)__builtin_ctz(bits);
}

/*@ requires some: bits != 0;
    assigns \nothing;
    ensures highest: \result < 32 && 1 << \result <= bits < 1 << (\result + 1); */
static inline uint32_t highest_bit(uint32_t bits)
{
    return (uint32_t)(31 - __builtin_clz(bits));
}

#endif
