/* The exact model of the ring heap: next fit from an anchor, and the WASTE rule. */
#ifndef MODELS_RING_MODEL_H
#define MODELS_RING_MODEL_H

#include "models/shared/tag_model.h"

extern const struct tag_policy ring_policy;

#endif
