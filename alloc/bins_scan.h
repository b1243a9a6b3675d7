/* Finding the lowest and the highest bit of a cell. The portable code is proved. Where the
 * processor has an instruction for the job, the compiler's builtin is trusted to meet the same
 * contract, unless BINS_PORTABLE_SCAN is defined. `heapproof prove` allows only this very form. */
#ifndef HEAPPROOF_BINS_SCAN_H
#define HEAPPROOF_BINS_SCAN_H

#include <stdint.h>

#ifdef __FRAMAC__
#include "bit_is_on.h"
#endif

/* Elsewhere a builtin would call the compiler's library. clang claims CLZ for Thumb-1 too. */
#if !defined(BINS_PORTABLE_SCAN) && !defined(__FRAMAC__) && defined(__GNUC__) &&                   \
    (defined(__i386__) || defined(__x86_64__) || defined(__aarch64__) || defined(__riscv_zbb) ||   \
     (defined(__ARM_FEATURE_CLZ) && (defined(__thumb2__) || !defined(__thumb__))))
#define BINS_BUILTIN_SCAN
#endif

//@ predicate is_scan_width(integer n) = n \in {1, 2, 4, 8, 16, 32};

/*@ ghost
  /@ assigns \nothing;
     ensures smaller: \forall integer n; 0 <= n ==> 0 <= (n >> by) << by <= n; @/
  static void shifts_round_down(uint32_t by)
  {
      /@ loop invariant bounded: i <= by;
         loop invariant smaller: \forall integer n; 0 <= n ==> 0 <= (n >> i) << i <= n;
         loop assigns i;
         loop variant by - i; @/
      for (uint32_t i = 0; i < by; i++) {
          /@ assert right: \forall integer n; n >> (i + 1) == (n >> 1) >> i; @/
          /@ assert left: \forall integer n; n << (i + 1) == (n << i) << 1; @/
      }
  }
*/

/*@ requires some: bits != 0;
    assigns \nothing;
    ensures set: \result < 32 && bit_is_on(bits, \result);
    ensures lowest: \forall integer bit; 0 <= bit < \result ==> !bit_is_on(bits, bit); */
static inline uint32_t lowest_bit(uint32_t bits)
{
#ifdef BINS_BUILTIN_SCAN
    return (uint32_t)__builtin_ctz(bits);
#else
    uint32_t low = 0, rest = bits;
    /*@ loop invariant halved: is_scan_width(width);
        loop invariant inside: low + width <= 32;
        loop invariant shifted: bits == rest << low;
        loop invariant near: rest != (rest >> width) << width;
        loop assigns width, low, rest;
        loop variant width; */
    for (uint32_t width = 32; width > 1; width /= 2) {
        uint32_t half = width / 2;
        //@ ghost shifts_round_down(half);
        if (rest == (rest >> half) << half) {
            //@ assert together: ((rest >> half) << half) << low == (rest >> half) << (low + half);
            rest >>= half;
            low += half;
        }
    }
    //@ assert odd: rest == ((rest >> 1) << 1) + 1;
    //@ assert joined: rest == (((rest >> 1) << 1) | 1) + (((rest >> 1) << 1) & 1);
    //@ assert one: bit_is_on(1, 0) && !bit_is_on((rest >> 1) << 1, 0);
    //@ assert apart: rest == (((rest >> 1) << 1) | 1);
    //@ assert first: bit_is_on(rest, 0);
    return low;
#endif
}

/*@ requires some: bits != 0;
    assigns \nothing;
    ensures highest: \result < 32 && 1 << \result <= bits < 1 << (\result + 1); */
static inline uint32_t highest_bit(uint32_t bits)
{
#ifdef BINS_BUILTIN_SCAN
    return 31 ^ (uint32_t)__builtin_clz(bits);
#else
    uint32_t high = 0;
    /*@ loop invariant halved: is_scan_width(width);
        loop invariant inside: high + width <= 32;
        loop invariant between: 1 << high <= bits < 1 << (high + width);
        loop assigns width, high;
        loop variant width; */
    for (uint32_t width = 32; width > 1; width /= 2) {
        uint32_t middle = high + width / 2;
        //@ assert fits: (uint32_t)(1 << middle) == 1 << middle;
        if (bits >= (uint32_t)1 << middle)
            high = middle;
    }
    return high;
#endif
}

#endif
