/* Sets the harness up from the settings of fuzz/protocol.h. */
#ifndef HP_ENVIRONMENT_H
#define HP_ENVIRONMENT_H

#include "fuzz/harness/core/setup.h"

bool hp_set_up(struct hp_error *error);

#endif
