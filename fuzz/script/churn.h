/* The steps that `churn COUNT SIZE` stands for. They do not depend on what the allocator answers,
 * so the shrinker can write them out. */
#ifndef HP_CHURN_H
#define HP_CHURN_H

#include "fuzz/script/dialect.h"
#include "fuzz/script/random.h"

#define HP_CHURN_NAMES 16U

struct hp_churn {
    uint64_t random;
    uint32_t first_name;
    uint32_t held; /* one bit for each name */
    uint64_t largest;
};

static inline struct hp_churn hp_churn_start(uint32_t first_name, uint64_t largest)
{
    return (struct hp_churn){largest, first_name, 0, largest ? largest : 1};
}

static inline struct hp_step hp_churn_next(struct hp_churn *churn)
{
    uint64_t draw = hp_random(&churn->random);
    uint32_t slot = (uint32_t)(draw % HP_CHURN_NAMES);
    uint32_t name = churn->first_name + slot;
    churn->held ^= 1U << slot;
    if (!(churn->held >> slot & 1))
        return (struct hp_step){.code = HP_FREE, .value = {name}};
    uint64_t bytes = 1 + draw / HP_CHURN_NAMES % churn->largest;
    return (struct hp_step){.code = HP_ALLOC, .value = {bytes}, .result = name};
}

#endif
