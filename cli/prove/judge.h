/* Turns the outcome of a function's tasks into its entry in the results. */
#ifndef CLI_PROVE_JUDGE_H
#define CLI_PROVE_JUDGE_H

#include "cli/prove/tasks.h"

/* `smoke` is NULL if smoke tests were not asked for. */
void judge_function(const struct prover *prover, struct proof *proof, const json_t *function,
                    const struct task *goals, const struct task *smoke);

#endif
