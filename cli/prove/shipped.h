/* Checks that the code which a compiler gets is the code which Frama-C proves. */
#ifndef CLI_PROVE_SHIPPED_H
#define CLI_PROVE_SHIPPED_H

#include "cli/prove/proof.h"

/* Adds the compiler's runs to the pool. Once they have ended and the proof has its survey, give
 * the result to shipped_compare. */
GArray *shipped_start(const struct prover *prover, const struct proof *proof, GPtrArray *pool);

/* Records each difference as a problem. False after an error of the run. */
bool shipped_compare(const struct prover *prover, struct proof *proof, const GArray *builds);

#endif
