/* What the exact models of the two boundary-tag heaps have in common. A heap is two plain arrays,
 * with no tags and no links. Places and sizes are in words of 8 bytes. */
#ifndef MODELS_TAG_MODEL_H
#define MODELS_TAG_MODEL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define MODEL_WORD UINT64_C(8)
#define MODEL_FIRST_BLOCK UINT64_C(2)
#define MODEL_TAG_WORDS UINT64_C(2)
#define MODEL_SMALLEST_BLOCK UINT64_C(3)
#define MODEL_MOST_WORDS (UINT64_C(1) << 28)

#define MODEL_OK "ok"
#define MODEL_NO_SPACE "no space"
#define MODEL_TOO_SMALL "arena too small"
#define MODEL_TOO_LARGE "arena too large"
#define MODEL_BAD_ALIGNMENT "bad alignment"
#define MODEL_WILD_POINTER "wild pointer"
#define MODEL_NOT_IN_USE "not in use"
#define MODEL_WRONG_SIZE "wrong size"

struct model_span {
    uint64_t start;
    uint64_t size;
};

struct model_spans {
    struct model_span *at;
    size_t count;
    size_t capacity;
};

struct model_answer {
    const char *status;
    bool done;      /* the status is MODEL_OK */
    uint64_t block; /* 0 when there is none */
};

struct tag_model;

struct tag_policy {
    /* Takes a block off the free list; a size of 0 if none fits. */
    struct model_span (*take)(struct tag_model *model, uint64_t size, uint64_t alignment);
    void (*give_back)(struct tag_model *model, struct model_span block);
    /* Changes the block's size where it is, if the rules allow. */
    bool (*stretch)(struct tag_model *model, struct model_span *block, uint64_t size);
};

struct tag_model {
    const struct tag_policy *policy;
    uint64_t address; /* of word 0 */
    uint64_t top;     /* the word after the last block */
    struct model_spans live;
    struct model_spans free; /* in the order of the list */
    uint64_t peak;
    uint64_t refusals;
    /* The Pascal heap's growth hook. */
    bool has_hook;
    uint64_t reserve; /* bytes that it would still grant */
    /* The ring heap's. */
    uint64_t anchor; /* a free block, or 0 for the list's head */
    uint64_t waste;  /* bytes */
};

/* The calls. Pointers are given as addresses. */
const char *tag_model_init(struct tag_model *model, const struct tag_policy *policy,
                           uint64_t address, uint64_t bytes);
struct model_answer tag_model_allocate(struct tag_model *model, uint64_t alignment, uint64_t bytes);
struct model_answer tag_model_find(const struct tag_model *model, uint64_t pointer);
struct model_answer tag_model_release(struct tag_model *model, uint64_t pointer);
struct model_answer tag_model_resize(struct tag_model *model, uint64_t pointer, uint64_t bytes);

uint64_t tag_model_size_of(const struct tag_model *model, uint64_t block);
uint64_t tag_model_total(const struct model_spans *spans);
uint64_t tag_model_largest(const struct model_spans *spans);

/* For the policies. */
uint64_t tag_model_words(uint64_t bytes);
/* The words to leave below a block in this free span so that its payload is aligned. */
uint64_t tag_model_padding(const struct tag_model *model, uint64_t start, uint64_t alignment);
/* The index of the span that starts, or ends, at a word; the count if there is none. */
size_t spans_starting_at(const struct model_spans *spans, uint64_t word);
size_t spans_ending_at(const struct model_spans *spans, uint64_t word);
void spans_insert(struct model_spans *spans, size_t index, struct model_span span);
struct model_span spans_remove(struct model_spans *spans, size_t index);

#endif
