/* Turns crashes, sanitizer reports, assertions, exits and hangs into findings. */
#ifndef HP_TRAPS_H
#define HP_TRAPS_H

/* Call before each input. Sets the traps once in each process. */
void hp_traps_set(void);

#endif
