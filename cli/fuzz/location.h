/* Places in the sources, as {file, line, function}, or NULL if there is none. Addresses are the
 * runner's, as its reply spells them. */
#ifndef CLI_FUZZ_LOCATION_H
#define CLI_FUZZ_LOCATION_H

#include "cli/fuzz/target.h"

/* Replaces *outer_function with the name of the function that the line was inlined into. */
json_t *location_of(const struct target *target, const char *site, char **outer_function);
/* Where the harness enters the allocator: the adapter's function at this address. */
json_t *location_of_entry(const struct target *target, const char *address);

#endif
