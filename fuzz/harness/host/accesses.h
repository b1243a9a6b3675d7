/* Turns what AddressSanitizer sees into findings. Its report always ends the process, so a process
 * that is to survive (see hp_now.survives) judges the usual kinds of bad access before it does. */
#ifndef HP_ACCESSES_H
#define HP_ACCESSES_H

#include <stdbool.h>
#include <stddef.h>

/* In such a process: end the input if the access, or the copy, is one of those. */
void hp_foresee_access(const void *memory, size_t bytes, bool is_write);
void hp_foresee_copy(const void *to, const void *from, size_t bytes);

#endif
