/* Reads the allocator's statistics after every call, and holds them to what the calls imply. */
#ifndef HP_STATISTICS_H
#define HP_STATISTICS_H

#include <stdbool.h>
#include <stddef.h>

void hp_statistics_start(void);
/* `may_overshoot`: the call may have held more for a moment than it does now. */
void hp_statistics_after_change(bool may_overshoot);
void hp_statistics_after_refusal(size_t bytes);

#endif
