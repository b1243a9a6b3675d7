/* The numbers that an allocator compares with, for the mutator to aim at. Reading them from the
 * compiler's output costs nothing at run time, unlike tracing each comparison. */
#ifndef CLI_FUZZ_CONSTANTS_H
#define CLI_FUZZ_CONSTANTS_H

#include <glib.h>

/* From files of LLVM assembly: a list separated by commas. */
char *constants_in(const GPtrArray *files);

#endif
