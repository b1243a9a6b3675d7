/* The steps of a runner's reply as the results have them, each with its outcome and live blocks. */
#ifndef CLI_FUZZ_MOMENTS_H
#define CLI_FUZZ_MOMENTS_H

#include "cli/fuzz/runner.h"

/* A step whose call is interrupted, or waits, is there again each time that it goes on. */
json_t *moments_of(const struct target *target, const struct reply *reply, bool with_requests);

#endif
