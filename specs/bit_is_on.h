/* One bit of a number, as the bit scans and the bins heap's bitmap speak of it. */
#ifndef HEAPPROOF_BIT_IS_ON_H
#define HEAPPROOF_BIT_IS_ON_H

//@ predicate bit_is_on(integer bits, integer bit) = (bits & (1 << bit)) != 0;

#endif
