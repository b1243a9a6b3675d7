/* A second opinion on the raw cells of a bins heap. The model gives only `first` and `top`. */
#ifndef MODELS_BINS_JUDGE_H
#define MODELS_BINS_JUDGE_H

#include "models/bins_model.h"

#define BINS_JUDGE_HEADER "a header is impossible"
#define BINS_JUDGE_MARK "a mark disagrees with the block below"
#define BINS_JUDGE_TOUCH "two free blocks touch"
#define BINS_JUDGE_FOOTER "a free block's last cell is not its size"
#define BINS_JUDGE_BITMAP "a bit disagrees with its bin"
#define BINS_JUDGE_LINK "a link is wrong"
#define BINS_JUDGE_LISTS "the bins do not hold exactly the free blocks"
#define BINS_JUDGE_COUNT "the count of used or fenced words is wrong"

struct bins_judgement {
    const char *wrong; /* NULL for a well-formed heap */
    uint32_t place;
};

/* `used` and `fenced` are as the control structure has them. */
struct bins_judgement bins_judge(const struct bins_model *model, const uint32_t *cells,
                                 uint32_t used, uint32_t fenced);

/* The size of the live block for which a word from `first` to `top` - 2 passes, or 0. */
uint32_t bins_judge_pointer(const struct bins_model *model, const uint32_t *cells, uint32_t word);

/* Whether a cell would be a live block's header somewhere. */
bool bins_judge_is_live(uint32_t cell);

#endif
