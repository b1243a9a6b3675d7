/* The exact model of the Pascal heap: first fit, exact sizes, and a queue of free blocks. */
#ifndef MODELS_PASCAL_MODEL_H
#define MODELS_PASCAL_MODEL_H

#include "models/shared/tag_model.h"

extern const struct tag_policy pascal_policy;

struct model_answer pascal_model_dispose(struct tag_model *model, uint64_t pointer, uint64_t bytes);
struct model_answer pascal_model_grow(struct tag_model *model, uint64_t bytes);

#endif
