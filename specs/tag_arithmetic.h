/* Lemmas on products and remainders, kept apart because provers find these hard in company. */
#ifndef HEAPPROOF_TAG_ARITHMETIC_H
#define HEAPPROOF_TAG_ARITHMETIC_H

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

/@ requires in_range: is_step(step) && n <= SIZE_MAX / 4;
   assigns \nothing;
   ensures first: (n + step - n % step) % step == 0;
   ensures second: (n + 2 * step - n % step) % step == 0; @/
void next_multiples(size_t n, size_t step)
{
    size_t times = n / step, below = n - n % step;
    multiple_divides(below + step, times + 1, step);
    multiple_divides(below + 2 * step, times + 2, step);
}

/@ requires on_step: is_word_address(cells_address(Cells)) && is_power_of_two(alignment) &&
       at == word_address(block_at(pointer) + 1) && on_step(block_at(pointer), step_for(alignment));
   assigns \nothing;
   ensures aligned: at % alignment == 0; @/
void step_aligns(void *pointer, uintptr_t at, size_t alignment)
{
    /@ assert keys: unfolds(5, at + 5) && unfolds(6, at + 6); @/
    /@ assert word:
           at == TAG_WORD_BYTES * (word_address(0) / TAG_WORD_BYTES + block_at(pointer) + 1); @/
    /@ assert small: at % 4 == 0 && at % 2 == 0; @/
    if (alignment >= TAG_WORD_BYTES) {
        size_t step = alignment / TAG_WORD_BYTES, word = at / TAG_WORD_BYTES, times = word / step;
        /@ assert multiple: word == times * step && alignment == TAG_WORD_BYTES * step; @/
        multiple_divides(at, times, alignment);
    }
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
