/* A second opinion on whether raw memory is a well-formed boundary-tag heap. Unlike a walker it
 * may use memory of its own, so it compares the list with the free blocks one by one. */
#ifndef MODELS_TAG_JUDGE_H
#define MODELS_TAG_JUDGE_H

#include "models/shared/tag_model.h"

#define JUDGE_LOWER_BOUNDARY "the lower boundary is wrong"
#define JUDGE_UPPER_BOUNDARY "the upper boundary is wrong"
#define JUDGE_SIZE "a block's size is impossible"
#define JUDGE_TAGS "a block's tags differ"
#define JUDGE_SEAL "a live block's seal is wrong"
#define JUDGE_TOUCH "two free blocks touch"
#define JUDGE_LINK "a link is wrong"
#define JUDGE_LIST "the list does not hold exactly the free blocks"
#define JUDGE_ANCHOR "the anchor is not on the list"
#define JUDGE_USED "the count of used words is wrong"

struct judgement {
    const char *wrong; /* NULL for a well-formed heap */
    uint64_t word;     /* where */
};

/* The model gives the top; `used` and `anchor` are as the control structure has them. */
struct judgement tag_judge(const struct tag_model *model, const uint32_t *cells, uint64_t used,
                           uint64_t anchor);

/* The cells that mean something in the model's heap, numbered round and round. */
uint64_t tag_meaningful_cell(const struct tag_model *model, uint64_t index);

#endif
