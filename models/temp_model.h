/* An exact model of temporary pools over shared roots: a flag for each slot, and no bitmap.
 * Statuses are the names below. */
#ifndef MODELS_TEMP_MODEL_H
#define MODELS_TEMP_MODEL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define POOL_OK "ok"
#define POOL_ALL_MARKED "all marked"
#define POOL_EXHAUSTED "storage exhausted"
#define POOL_NULL "null argument"
#define POOL_BAD_SIZE "bad size"
#define POOL_BAD_ADDRESS "bad address"
#define POOL_OVERLAP "overlap"
#define POOL_TABLE_FULL "table full"
#define POOL_TOO_SMALL "arena too small"
#define POOL_BAD_STACK "bad stack"
#define POOL_STACK_FULL "stack full"
#define POOL_TOO_SHALLOW "stack too shallow"

/* The model holds fewer slots than a real pool may. */
#define POOL_MODEL_SLOTS 50
#define POOL_MODEL_ITEMS 72
#define POOL_MOST_SLOTS ((size_t)1 << 28)

struct root_list {
    uintptr_t item[POOL_MODEL_ITEMS];
    size_t depth;
    size_t capacity;
};

struct root_model {
    struct root_list parameters, auxiliary, elsewhere;
};

struct pool_model {
    const struct root_model *roots;
    size_t capacity, count, slot_bytes;
    struct {
        uintptr_t address;
        bool marked;
    } slot[POOL_MODEL_SLOTS];
    bool has_auxiliary, has_search, has_finaliser;
};

struct slot_list {
    uintptr_t address[POOL_MODEL_SLOTS];
    size_t count;
};

struct pool_answer {
    const char *status;
    uintptr_t slot; /* 0 for none */
    size_t index;
    struct slot_list finalised;
};

const char *pool_model_init(struct pool_model *pool, const struct root_model *roots,
                            size_t capacity, size_t slot_bytes);
const char *pool_model_install(struct pool_model *pool, uintptr_t address);
const char *pool_model_lay_out(struct pool_model *pool, uintptr_t arena, size_t bytes);

struct pool_answer pool_model_get_next(struct pool_model *pool);
struct pool_answer pool_model_take(struct pool_model *pool);
struct pool_answer pool_model_collect(struct pool_model *pool, bool finalise);

bool pool_model_has(const struct pool_model *pool, uintptr_t address);
bool pool_model_reaches(const struct pool_model *pool, uintptr_t address);
struct slot_list pool_model_list(const struct pool_model *pool, bool marked);

const char *root_list_push(struct root_list *list, uintptr_t item);
const char *root_list_drop(struct root_list *list, size_t count);
bool root_list_has(const struct root_list *list, uintptr_t item);
/* Takes out every copy, and closes the gaps. */
void root_list_remove(struct root_list *list, uintptr_t item);

#endif
