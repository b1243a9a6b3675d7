/* Which Frama-C, Why3 and Z3 are run, and whether they are the versions that we can drive. */
#ifndef CLI_PROVE_PROVERS_H
#define CLI_PROVE_PROVERS_H

#include "cli/prove/framac.h"

/* Puts the project's own provers, if there are any, first on PATH. False after an error of the run. */
bool provers_find(struct run *run);

/* Checks the versions that run_needs_tool has recorded, and lets the workspace's drivers import
 * Why3's own. False after an error of the run. */
bool provers_prepare(struct run *run, const struct workspace *workspace);

#endif
