/* Ties the properties in the report's table to real clauses, by proofs/NAME.properties. */
#ifndef CLI_PROVE_TABLE_H
#define CLI_PROVE_TABLE_H

#include "cli/prove/proof.h"

/* Fills in the entry's `properties`. Call it last: a property is proved only if the whole proof
 * holds, since each function's proof assumes the contracts of the others. */
void table_fill(const struct prover *prover, struct proof *proof);

#endif
