/* Holds what the bins heap answers, and what it tells its hooks, against what its model predicts. */
#ifndef HP_BINS_ORACLE_H
#define HP_BINS_ORACLE_H

#include "bins_heap.h"
#include "models/bins_model.h"

struct bins_oracle {
    struct bins_heap heap;
    struct bins_model model;
    struct bins_hooks hooks; /* those that the heap has */
};

extern struct bins_oracle bins_oracle;

static inline uint32_t *bins_oracle_cells(void)
{
    return (uint32_t *)(uintptr_t)bins_oracle.model.address;
}

/* Before a heap is made. */
void bins_oracle_start(void);
/* With neither, the heap gets NULL. */
void bins_oracle_set_hooks(bool has_lock, bool has_handler);
/* Before calls overlap. */
void bins_oracle_share(void);
/* The model as the running call has left it. */
const struct bins_model *bins_oracle_own_model(void);

/* Before a call: what it must answer. `pointer` is what it is given, if anything. */
void bins_predict(struct bins_model_answer answer, const void *pointer);
/* After it, one of these. A call that was to fail must have changed nothing. */
void bins_expect_status(enum bins_status status);
void bins_expect_init(enum bins_status status);
void *bins_expect_block(void *block);
size_t bins_expect_usable_size(size_t bytes);

/* Of the block that the latest call was to give, or was about. */
uint64_t bins_predicted_bytes(void);
/* After a call that needs no prediction. */
void bins_expect_one_turn(void);

#endif
