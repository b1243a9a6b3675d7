/* A built-in allocator's walker tells a damaged heap from a sound one, as its judge does. */
#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/damage.h"
#include "fuzz/harness/core/setup.h"

const struct hp_rule_code hp_damage_verdict_rule = {.applies = hp_can_damage};
