/* The model-* rules: a built-in allocator's target compares each result with its exact model. */
#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/setup.h"

static bool model_applies(void)
{
    return hp_setup.exact;
}

const struct hp_rule_code hp_model_rule = {.applies = model_applies};
