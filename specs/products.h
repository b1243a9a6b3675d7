/* Lemmas on products and remainders, kept apart because provers find these hard in company. */
#ifndef HEAPPROOF_PRODUCTS_H
#define HEAPPROOF_PRODUCTS_H

/*@ ghost
/@ assigns \nothing;
   ensures ordered: a <= b ==> a * factor <= b * factor; @/
void products_ordered(size_t a, size_t b, size_t factor)
{
}

/@ assigns \nothing;
   ensures apart: a < b ==> a * factor + factor <= b * factor; @/
void products_apart(size_t a, size_t b, size_t factor)
{
    if (a < b)
        products_ordered(a + 1, b, factor);
}

/@ requires multiple: step > 0 && n == times * step;
   assigns \nothing;
   ensures divides: n % step == 0; @/
void multiple_divides(size_t n, size_t times, size_t step)
{
    size_t quotient = n / step;
    products_apart(quotient, times, step);
    products_apart(times, quotient, step);
}

/@ requires in_range: 0 < step <= SIZE_MAX / 8 && n <= SIZE_MAX / 4;
   assigns \nothing;
   ensures first: (n + step - n % step) % step == 0;
   ensures second: (n + 2 * step - n % step) % step == 0; @/
void next_multiples(size_t n, size_t step)
{
    size_t times = n / step, below = n - n % step;
    multiple_divides(below + step, times + 1, step);
    multiple_divides(below + 2 * step, times + 2, step);
}

/@ requires divisor: size > 0;
   assigns \nothing;
   ensures wraps: count > SIZE_MAX / size ==> count * size > SIZE_MAX;
   ensures fits: count <= SIZE_MAX / size ==> count * size <= SIZE_MAX; @/
void product_bound(size_t count, size_t size)
{
    size_t most = SIZE_MAX / size;
    products_ordered(count, most, size);
    products_apart(most, count, size);
}
*/

#endif
