/* Puts a static arena at the least alignment that its type allows, as a smaller machine's linker
 * may. This is done before the optimiser runs, which would otherwise rely on the old alignment. */
#ifndef CLI_FUZZ_MISPLACE_H
#define CLI_FUZZ_MISPLACE_H

#include "cli/fuzz/target.h"

/* Chooses the variables that may have less than the adapter's alignment, and fills in the target's
 * `moves` and `misplaced`. The arrays name a file for each source, in order. */
bool misplace_choose(struct target *target, const GPtrArray *assembly,
                     const GPtrArray *preprocessed);

/* Rewrites a file of LLVM assembly, made from the source with this index. */
bool misplace_apply(const struct target *target, guint source, const char *assembly);

/* For a finding's program, which is built with plain commands. A variable that the linker places has
 * no red zones, so that is done only for a finding about alignment. */
bool misplace_matters(const struct target *target, const json_t *finding);
char *misplace_linker_script(const struct target *target);

#endif
