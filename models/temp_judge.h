/* Judges a pool's tables and stacks as they lie in memory, whatever they hold. */
#ifndef MODELS_TEMP_JUDGE_H
#define MODELS_TEMP_JUDGE_H

#include "models/temp_model.h"

#define POOL_JUDGE_OVERRUN "a stack is deeper than its capacity"
#define POOL_JUDGE_MISPLACED "a slot's address is impossible"
#define POOL_JUDGE_OVERLAP "two slots overlap"
#define POOL_JUDGE_UNMARKED "a slot on a stack is not marked"
#define POOL_JUDGE_STRAY "a mark has no slot"

struct pool_evidence {
    void *const *addresses;
    const uint16_t *marks;
    struct {
        void *const *items;
        size_t depth, capacity;
    } stacks[2]; /* all 0 for a stack that the pool does not have */
};

struct pool_judgement {
    const char *wrong; /* NULL if the pool is sound */
    size_t index;
    size_t marked, unmarked;
};

/* Takes only sizes from the model. */
struct pool_judgement pool_judge(const struct pool_model *pool, const struct pool_evidence *found);

#endif
