/* Which lines and branches of the allocator a folder of inputs reaches, by llvm-cov. */
#ifndef CLI_FUZZ_COVERAGE_H
#define CLI_FUZZ_COVERAGE_H

#include "cli/fuzz/target.h"

/* Adds "coverage" to a campaign's entry and writes coverage/TARGET.lcov. Returns a few words for
 * the campaign's closing line. A failure is an error of the run. */
char *coverage_measure(struct target *target, const char *inputs, json_t *entry);

#endif
