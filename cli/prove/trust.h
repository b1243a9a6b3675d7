/* proofs/trusted.txt and --trust, the only ways to have something taken without proof. A line is
 * "SUBJECT WHAT reason...", and docs/proofs.md lists what can be trusted. */
#ifndef CLI_PROVE_TRUST_H
#define CLI_PROVE_TRUST_H

#include "cli/prove/proof.h"

/* [{function, clause, reason, file, line, given}], or NULL after an error of the run. `given` is a
 * user's file, or NULL. */
json_t *trust_read(struct run *run, bool built_in, const char *given);

/* Whether a line trusts this. If so it joins the proof's trusted base, with the file and line of
 * `place`. */
bool trust_claim(const struct prover *prover, struct proof *proof, const char *subject,
                 const char *what, const json_t *place);

/* The same for a line that gives one of the clause's names. */
bool trust_claim_clause(const struct prover *prover, struct proof *proof, const json_t *clause);

/* Adds a function of the C library, or with NULL that library's axioms, to the trusted base. */
void trust_library(struct proof *proof, const char *function);

/* Makes a problem of each line that no proof has claimed: for a user's files, each given line. */
void trust_find_stale(const struct prover *prover, struct proof *proof);

#endif
