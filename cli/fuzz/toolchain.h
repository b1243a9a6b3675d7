/* Which clang is run, and the LLVM tools that go with it. */
#ifndef CLI_FUZZ_TOOLCHAIN_H
#define CLI_FUZZ_TOOLCHAIN_H

#include "cli/process.h"
#include "cli/run.h"

/* What to run for "clang", "clang++" or an "llvm-" tool: the one that belongs to HEAPPROOF_CLANG,
 * if that is set. Any other name comes back as it is. */
const char *toolchain_program(const char *name);

/* As run_needs_tool, for such a name. */
bool toolchain_needs(struct run *run, const char *name, const char *version_option);
/* The same for clang, which must also be recent enough. */
bool toolchain_needs_clang(struct run *run);

/* Makes AFL++'s compiler call the same clang. */
void toolchain_set_environment(struct process *process);

#endif
