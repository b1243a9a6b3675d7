/* Finds out what there is to prove, and what would make a proof hollow. */
#ifndef CLI_PROVE_SURVEY_H
#define CLI_PROVE_SURVEY_H

#include "cli/prove/proof.h"

/* Gives each struct proof its survey and outline, and records its problems. */
void survey_all(const struct prover *prover, GPtrArray *proofs);

/* Makes a problem of each warning that is not known to be harmless. `function` is the one that
 * was being proved, or NULL. */
void survey_warnings(const struct prover *prover, struct proof *proof, const json_t *log,
                     const json_t *function);

#endif
