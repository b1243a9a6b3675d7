/* One engine on one target, for a given time. */
#ifndef CLI_FUZZ_CAMPAIGN_H
#define CLI_FUZZ_CAMPAIGN_H

#include "cli/fuzz/engines.h"

struct campaign_plan {
    unsigned seconds;
    unsigned jobs;
    guint32 seed;
    bool keep_going;
};

/* Adds the campaign and its findings to the results. Returns whether it passed. */
bool campaign_run(struct target *target, const struct engine *engine,
                  const struct campaign_plan *plan);

/* Every engine needs an input that reaches the allocator to start from. */
bool campaign_add_first_input(const struct target *target, const char *corpus);

#endif
