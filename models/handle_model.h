/* An exact model of the handle heap: a record for each handle, and the pieces in order of address.
 * Statuses are names, and "ok" is success. */
#ifndef MODELS_HANDLE_MODEL_H
#define MODELS_HANDLE_MODEL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define MODEL_WORD 8
#define MODEL_ENTRY 16
#define MODEL_MOST_BYTES (UINT64_C(1) << 31)
#define MODEL_MOST_HANDLES 400

struct model_handle {
    bool in_use;
    bool present; /* has a piece */
    bool locked;
    bool purgeable;
    uint8_t tag;
    uint64_t offset; /* in bytes from the heap's start */
    uint64_t bytes;
};

struct handle_model {
    uint64_t address;
    uint64_t bytes;
    uint32_t entries;
    uint32_t latest;
    uint32_t pieces;
    uint64_t purges;
    uint32_t order[MODEL_MOST_HANDLES];
    struct model_handle handles[MODEL_MOST_HANDLES + 1];
};

/* Leaves the model alone unless the arena is accepted. */
const char *handle_model_init(struct handle_model *model, uint64_t address, uint64_t bytes);
void handle_model_reset(struct handle_model *model);

/* All zero for what is no handle. */
struct model_handle handle_model_find(const struct handle_model *model, uint64_t handle);
/* "ok" if the handle has a piece. */
const char *handle_model_reach(const struct handle_model *model, uint64_t handle);
uint32_t handle_model_next_handle(const struct handle_model *model);
uint64_t handle_model_used(const struct handle_model *model);
uint64_t handle_model_top_gap(const struct handle_model *model);

/* Gives handle_model_next_handle a piece. That must be MODEL_MOST_HANDLES at most. */
const char *handle_model_new(struct handle_model *model, uint64_t bytes);
const char *handle_model_release(struct handle_model *model, uint32_t handle);
const char *handle_model_resize(struct handle_model *model, uint32_t handle, uint64_t bytes);
const char *handle_model_refill(struct handle_model *model, uint32_t handle, uint64_t bytes);
const char *handle_model_set_locked(struct handle_model *model, uint32_t handle, bool locked);
const char *handle_model_mark(struct handle_model *model, uint32_t handle, bool purgeable,
                              uint8_t tag);

bool handle_model_is_ok(const char *status);

#endif
