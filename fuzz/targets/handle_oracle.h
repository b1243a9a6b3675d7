/* Holds what the handle heap answers against what its model predicts. */
#ifndef HP_HANDLE_ORACLE_H
#define HP_HANDLE_ORACLE_H

#include "fuzz/harness/core/blocks.h"
#include "handle_heap.h"
#include "models/handle_model.h"

struct handle_oracle {
    struct handle_heap heap;
    struct handle_model model;
    /* The walker compares every pair of pieces, so most inputs are kept to a few handles. */
    uint32_t most_handles;
};

extern struct handle_oracle handle_oracle;

#define HEAP (&handle_oracle.heap)
#define MODEL (&handle_oracle.model)

/* To the harness a handle is the arena's address plus its number, so `free-wild 7` is handle 7. */
void *reference_to(handle_id handle);
handle_id handle_behind(const void *reference);
/* What a name stands for, even if it has been released since. HANDLE_NONE if it was refused. */
handle_id handle_named(uint64_t name);
struct hp_block *block_behind(handle_id handle);
bool may_add_handle(void);

void set_lock_hooks(bool lock, bool unlock);
/* Before calls begin to overlap. */
void share_heap(void);
/* The model as the running call has left it, or found it if it changes nothing. */
const struct handle_model *own_model(void);
/* A purged block stays live for the harness, with no bytes. */
void follow_purge(struct hp_block *block);
/* The calls since the last check have each taken the lock once. */
void expect_calls(unsigned count);

/* Before a call: what it must answer. */
void predict(const char *status);
/* After it. A call that was to fail must have changed nothing. Returns whether it succeeded. */
bool expect_answer(enum handle_status status);
/* The same, for a call that may take the lock more than once. */
bool expect_layer_answer(enum handle_status status);

void expect_value(const char *what, uint64_t predicted, uint64_t seen);
struct handle_info expect_info(handle_id handle);
/* NULL if the walker finds the heap sound, else its words. */
const char *expect_heap(void);
void expect_judgement(void);

#endif
