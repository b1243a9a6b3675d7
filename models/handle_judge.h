/* Says whether a handle heap's table is well formed, from the documented layout alone. */
#ifndef MODELS_HANDLE_JUDGE_H
#define MODELS_HANDLE_JUDGE_H

#include "models/handle_model.h"

struct handle_verdict {
    const char *wrong; /* the first broken rule, or NULL */
    uint32_t handle;
    uint64_t used; /* bytes, if nothing is wrong */
};

/* The model gives only the heap's place and the length of its table. */
struct handle_verdict handle_judge(const struct handle_model *model, uint32_t latest);

/* Cell `index` of the table, from the first cell of entry 1. */
uint32_t *handle_table_cell(const struct handle_model *model, uint32_t index);

#endif
