/* Clang works out `(uintptr_t)array & 7` from the ABI's alignment before it writes any LLVM
 * assembly. An array that is tested so cannot be moved, as the test would not notice. */
#ifndef CLI_FUZZ_MASKS_H
#define CLI_FUZZ_MASKS_H

#include <stdbool.h>

/* Whether preprocessed source may hold such a test of the variable. Errs towards true. */
bool masks_address_of(const char *source, const char *name);

#endif
