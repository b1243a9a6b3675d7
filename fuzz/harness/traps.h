/* Turns crashes, sanitizer reports, assertions, exits and hangs into findings. */
#ifndef HP_TRAPS_H
#define HP_TRAPS_H

/* Call before each input. Sets the traps once in each process. */
void hp_traps_set(void);
/* Notes where in the allocator the current call stack is, for the finding about to be raised. */
void hp_blame_caller(void);

#endif
