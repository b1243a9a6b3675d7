/* A task is one run of WP on one function: its goals, or its smoke tests. It is known by a hash of
 * all that it depends on, so allocators that share a function share its task, and so do runs. */
#ifndef CLI_PROVE_TASKS_H
#define CLI_PROVE_TASKS_H

#include "cli/prove/proof.h"

struct task {
    /* {log: see wp_log.h, clauses: the function's, as framac_answer gives them, seconds}, or NULL
     * if the task did not run to its end. */
    json_t *outcome;
    bool cached;

    /* Private. */
    char *key, *function, *answer;
    size_t weight;
    struct process *process;
};

/* A set of tasks, by key. */
GHashTable *tasks_new(void);

/* The task for this function of this proof. It is made, or read from the cache, if it is new. */
struct task *tasks_get(const struct prover *prover, GHashTable *tasks, const struct proof *proof,
                       const char *function, bool smoke);

/* Runs those that have no outcome. Each that holds goes into the cache at once. */
void tasks_run(const struct prover *prover, GHashTable *tasks);

#endif
