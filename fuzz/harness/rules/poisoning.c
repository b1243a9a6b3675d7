/* memory-error and stray-access: AddressSanitizer catches these in the act. */
#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/setup.h"

const struct hp_rule_code hp_poisoning_rule = {.applies = hp_can_poison};
