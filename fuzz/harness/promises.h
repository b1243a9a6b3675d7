/* The promises about locks, misuse and refusals. Statistics and coalescing have their own files. */
#ifndef HP_PROMISES_H
#define HP_PROMISES_H

#include <stdbool.h>
#include <stddef.h>

void hp_promises_start(void);
void hp_promises_after_call(bool was_misuse);
/* `reusable` is the size that the next call must be able to get, or 0. */
void hp_promises_after_release(size_t reusable);
void hp_promises_after_refusal(size_t bytes);

#endif
