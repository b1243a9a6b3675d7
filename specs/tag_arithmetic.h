/* From a payload on a step of words to an aligned address. */
#ifndef HEAPPROOF_TAG_ARITHMETIC_H
#define HEAPPROOF_TAG_ARITHMETIC_H

#include "products.h"

/*@ ghost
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
*/

#endif
