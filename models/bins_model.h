/* The bins heap as one array of blocks in the order of their addresses, with no bins, bitmap or
 * links: a free block only knows how new it is. Places and sizes are in words of 8 bytes. */
#ifndef MODELS_BINS_MODEL_H
#define MODELS_BINS_MODEL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define BINS_MODEL_WORD UINT64_C(8)
#define BINS_MODEL_SMALLEST 2U
#define BINS_MODEL_LIMIT (UINT64_C(1) << 28) /* a heap has fewer words */

#define BINS_MODEL_OK "ok"
#define BINS_MODEL_TOO_SMALL "too small"
#define BINS_MODEL_OUT_OF_REACH "out of reach"
#define BINS_MODEL_NOT_ABOVE "not above the heap"
#define BINS_MODEL_WILD_POINTER "wild pointer"
#define BINS_MODEL_NOT_IN_USE "not in use"

/* Numbered as in a listing. */
enum bins_model_kind {
    BINS_MODEL_FREE,
    BINS_MODEL_LIVE,
    BINS_MODEL_FENCE
};

struct bins_model_block {
    uint32_t start, size;
    uint32_t birth; /* of a free block: the newest has the highest */
    uint8_t bin;    /* of a free block */
    uint8_t kind;
};

struct bins_model {
    uint64_t address; /* of word 0 */
    uint32_t first, top;
    uint32_t used, peak, refusals;
    uint32_t births;
    struct bins_model_block *blocks; /* all but the last fence */
    size_t count, capacity;
};

enum bins_model_effect {
    BINS_MODEL_NOTHING,
    BINS_MODEL_QUESTION, /* about a live block */
    BINS_MODEL_MISUSE,   /* nothing changes, and the handler is told */
    BINS_MODEL_REFUSAL,  /* only the count changes */
    BINS_MODEL_CHANGE
};

struct bins_model_answer {
    const char *status;
    enum bins_model_effect effect;
    uint32_t block, size; /* that is given or asked about, or 0 */
    uint32_t freed;       /* where free memory has come to the heap, or 0 */
};

/* The calls. Pointers are given as addresses. */
struct bins_model_answer bins_model_init(struct bins_model *model, uint64_t address, uint64_t bytes,
                                         uint64_t reach);
struct bins_model_answer bins_model_add(struct bins_model *model, uint64_t address, uint64_t bytes);
struct bins_model_answer bins_model_allocate(struct bins_model *model, uint64_t alignment,
                                             uint64_t bytes);
struct bins_model_answer bins_model_find(const struct bins_model *model, uint64_t pointer);
struct bins_model_answer bins_model_release(struct bins_model *model, uint64_t pointer);
struct bins_model_answer bins_model_resize(struct bins_model *model, uint64_t pointer,
                                           uint64_t bytes);

/* The status for which bins_model_add would refuse this memory, or NULL. */
const char *bins_model_objection(const struct bins_model *model, uint64_t address, uint64_t bytes);

uint32_t bins_model_bin(uint64_t size);
/* The block that starts at a word, or NULL. */
const struct bins_model_block *bins_model_at(const struct bins_model *model, uint64_t word);
/* `copy` keeps its own array. */
void bins_model_copy(struct bins_model *copy, const struct bins_model *model);

#endif
