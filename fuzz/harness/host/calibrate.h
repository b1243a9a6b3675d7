/* What can be learnt of an allocator by asking it for one block, so that its adapter need not say.
 * It depends on the allocator's answers alone, so it is the same in every build. */
#ifndef HP_CALIBRATE_H
#define HP_CALIBRATE_H

#include <stdbool.h>

#include "fuzz/script/program.h"

/* Completes hp_setup: from the environment, if an earlier process has measured it all. */
void hp_calibrate(void);
/* Whether a fresh heap in this arena serves a small request. */
bool hp_serves_anything(const struct hp_arena_plan *arena);

#endif
