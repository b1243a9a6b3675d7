/* crash, undefined-behaviour, exit and hang: fuzz/harness/host/ catches these in the act. */
#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/setup.h"

const struct hp_rule_code hp_trapped_rule = {0};
