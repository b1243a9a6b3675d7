#include "models/temp_judge.h"

/* The rules are applied last to first, each over the whole pool, so that at each index the first
 * one that is broken is left standing. */
struct pool_judgement pool_judge(const struct pool_model *pool, const struct pool_evidence *found)
{
    const char *wrong[POOL_MODEL_SLOTS] = {0};
    bool marked[POOL_MODEL_SLOTS] = {0};
    size_t used = 0;
    for (size_t at = 0; at < pool->capacity; at++) {
        marked[at] = (found->marks[at >> 4] >> (at & 15)) % 2;
        used += marked[at];
        if (marked[at] && at >= pool->count)
            wrong[at] = POOL_JUDGE_STRAY;
    }
    for (size_t stack = 0; stack < 2; stack++) {
        if (found->stacks[stack].depth > found->stacks[stack].capacity)
            return (struct pool_judgement){.wrong = POOL_JUDGE_OVERRUN};
        for (size_t item = 0; item < found->stacks[stack].depth; item++)
            for (size_t at = 0; at < pool->count; at++)
                if (!marked[at] && found->addresses[at] == found->stacks[stack].items[item])
                    wrong[at] = POOL_JUDGE_UNMARKED;
    }
    for (size_t at = 0; at < pool->count; at++) {
        uintptr_t address = (uintptr_t)found->addresses[at];
        for (size_t earlier = 0; earlier < at; earlier++) {
            uintptr_t other = (uintptr_t)found->addresses[earlier];
            if ((address > other ? address - other : other - address) < pool->slot_bytes)
                wrong[at] = POOL_JUDGE_OVERLAP;
        }
        if (!address || address & 7 || address + pool->slot_bytes < address)
            wrong[at] = POOL_JUDGE_MISPLACED;
    }
    for (size_t at = 0; at < pool->capacity; at++)
        if (wrong[at])
            return (struct pool_judgement){.wrong = wrong[at], .index = at};
    return (struct pool_judgement){.marked = used, .unmarked = pool->count - used};
}
