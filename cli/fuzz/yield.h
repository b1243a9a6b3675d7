/* Whether a campaign's counts show that it really tried the allocator. Free texts with g_free. */
#ifndef CLI_FUZZ_YIELD_H
#define CLI_FUZZ_YIELD_H

#include "cli/fuzz/counters.h"

/* Why they show too little for a pass; or NULL. */
char *yield_emptiness(const struct target *target, const struct hp_counters *counters);
/* Which finding ends most inputs, and what to do about it; or NULL. */
char *yield_blockage(const struct target *target, const struct hp_counters *counters);
/* Lists in the campaign's entry, and says, what the mutator mostly left out. */
void yield_note_tried_less(json_t *entry, const struct target *target,
                           const struct hp_counters *counters);

#endif
