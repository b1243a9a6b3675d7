/* Reading and writing the words of a boundary-tag heap, and turning bytes and pointers into
 * words. */
#ifndef HEAPPROOF_TAG_WORDS_H
#define HEAPPROOF_TAG_WORDS_H

#include "pointers.h"
#include "tag_heap.h"

#ifdef __FRAMAC__
#include "tag_moves.h"
#endif

/* A step that is worth a copy in each caller, where its constant arguments fold away. */
#if defined(__GNUC__) && defined(__OPTIMIZE__) && !defined(__OPTIMIZE_SIZE__)
#define TAG_HOT static inline __attribute__((always_inline))
#else
#define TAG_HOT static inline
#endif

/*@ predicate reaches(heap_cell *cells, integer word) =
        cells == Cells && word < TAG_MAX_WORDS && \valid(cells + (0 .. 2 * word + 1)); */

/*@ requires inside: reaches(cells, word);
    assigns \nothing;
    ensures value: \result == tag(word); */
static inline uint32_t read_tag(const heap_cell *cells, uint32_t word)
{
    return cells[2 * (size_t)word];
}

/*@ requires inside: reaches(cells, word);
    assigns \nothing;
    ensures value: \result == link(word); */
static inline uint32_t read_link(const heap_cell *cells, uint32_t word)
{
    return cells[2 * (size_t)word + 1];
}

/*@ requires inside: reaches(cells, word);
    assigns cells[2 * word];
    ensures value: cells[2 * word] == tag; */
static inline void write_tag(heap_cell *cells, uint32_t word, uint32_t tag)
{
    cells[2 * (size_t)word] = tag;
}

/*@ requires inside: reaches(cells, word);
    assigns cells[2 * word + 1];
    ensures value: cells[2 * word + 1] == link; */
static inline void write_link(heap_cell *cells, uint32_t word, uint32_t link)
{
    cells[2 * (size_t)word + 1] = link;
}

/* The size that a tag gives if it says "free", else 0. */
/*@ requires inside: reaches(cells, word);
    assigns \nothing;
    ensures value: \result == (tag(word) >= TAG_FREE ? tag(word) - TAG_FREE : 0); */
static inline uint32_t read_free_size(const heap_cell *cells, uint32_t word)
{
    uint32_t tag = read_tag(cells, word);
    return tag >= TAG_FREE ? tag - TAG_FREE : 0;
}

/* The size of a block for `bytes`. No block is as large as TAG_MAX_WORDS. */
/*@ assigns \nothing;
    ensures value: \result == words_for(bytes);
    ensures in_range: TAG_MIN_BLOCK <= \result <= TAG_MAX_WORDS;
    ensures enough: \result < TAG_MAX_WORDS ==> (\result - 2) * TAG_WORD_BYTES >= bytes; */
static inline uint32_t block_words(size_t bytes)
{
    if (bytes > (size_t)(TAG_MAX_WORDS - 2) * TAG_WORD_BYTES)
        return TAG_MAX_WORDS;
    return bytes == 0 ? TAG_MIN_BLOCK : (uint32_t)((bytes - 1) / TAG_WORD_BYTES) + TAG_MIN_BLOCK;
}

/* The block that `pointer` would be the payload of, or 0 if there can be none. */
/*@ requires controls: controls(heap) && arena_usable;
    requires locked: may_read;
    assigns \nothing;
    ensures value: could_be_block(block_at(pointer)) ? \result == block_at(pointer) : \result == 0;
    ensures points_at: \result != 0 ==> address(pointer) == word_address(\result + 1);
    ensures null: pointer == \null ==> \result == 0; */
static inline uint32_t block_from(const struct tag_heap *heap, const void *pointer)
{
    uintptr_t start = address_of(pointer_to(heap->cells, 0));
    uintptr_t at = address_of(pointer);
    if (at < start || (at - start) % TAG_WORD_BYTES != 0)
        return 0;
    uintptr_t word = (at - start) / TAG_WORD_BYTES;
    return word > TAG_FIRST_BLOCK && word < (uint32_t)heap->top - 1 ? (uint32_t)word - 1 : 0;
}

/*@ requires inside: cells == Cells && arena_usable && could_be_block(block);
    assigns \nothing;
    ensures served: served(\result);
    ensures points_at: address(\result.block) == word_address(block + 1);
    ensures names_block: block_at(\result.block) == block; */
static inline struct tag_result result_with(heap_cell *cells, uint32_t block)
{
    struct tag_result result = {pointer_to(cells, 2 * (size_t)block + 2), TAG_OK};
    return result;
}

/*@ assigns \nothing;
    ensures failed: failed(\result, status); */
static inline struct tag_result result_without(enum tag_status status)
{
    struct tag_result result = {NULL, status};
    return result;
}

#endif
