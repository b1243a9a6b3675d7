/* What can be learnt of an allocator by asking it for one small block, so that its adapter need
 * not say. */
#ifndef HP_CALIBRATE_H
#define HP_CALIBRATE_H

#include <stdbool.h>

/* Whether it ignores the arena for a static array of its own. */
bool hp_serves_from_static_data(void);
/* Sets the dialect's overhead, so that the mutator's arenas have room for blocks. */
void hp_measure_overhead(void);

#endif
