/* The cache of compiled harness files, keyed on their contents, headers, compiler and flags. */
#ifndef CLI_FUZZ_OBJECTS_H
#define CLI_FUZZ_OBJECTS_H

#include "cli/process.h"

/* Returns the path of the object for sources under the root, compiled as one. If it is not there yet, adds to the
 * pool a process that makes it. `command` is the compiler and its flags. */
char *objects_want(GPtrArray *pool, const char *const *command, const char *compiler_version,
                   const char *const *sources);
/* Call for each process of that pool that has succeeded: publishes its object, if it has one. */
bool objects_publish(const struct process *process);

#endif
