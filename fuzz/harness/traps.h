/* Turns crashes, sanitizer reports, assertions, exits and hangs into findings. */
#ifndef HP_TRAPS_H
#define HP_TRAPS_H

#include <stdbool.h>

/* Call before each input. Sets the traps once in each process. */
void hp_traps_set(void);
/* Notes where in the allocator the current call stack is, for the finding about to be raised.
 * Returns whether a signal has stopped the allocator's own code, where no library holds a lock. */
bool hp_blame_caller(void);

#endif
