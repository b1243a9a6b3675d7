/* The fuzzing half of `heapproof verify`. */
#ifndef CLI_FUZZ_FUZZ_H
#define CLI_FUZZ_FUZZ_H

#include "cli/run.h"

#define FUZZ_MOST_SECONDS (366 * 24 * 3600)
#define SEED_OPTION_ENTRY(seed)                                                                    \
    {                                                                                              \
        "seed", 0, 0, G_OPTION_ARG_INT64, &(seed), "Seed of the random choices", "N"               \
    }

guint32 fuzz_any_seed(void);

/* Runs both engines on one target, for `seconds` each. */
void fuzz_verify(struct run *run, GStrv operands, GStrv flags, unsigned seconds, guint32 seed);

#endif
