/* The proof of one allocator on one machine model, while it is being made. */
#ifndef CLI_PROVE_PROOF_H
#define CLI_PROVE_PROOF_H

#include "cli/prove/framac.h"
#include "cli/prove/prove.h"

/* What the proofs of one run share. */
struct prover {
    struct run *run;
    const struct prove_settings *settings;
    struct workspace *workspace;
    json_t *trust; /* see trust.h */
    unsigned jobs;
};

struct proof {
    const char *allocator, *machine;
    GStrv sources;
    char *parsed;       /* the file of Frama-C's state after parsing them */
    json_t *survey;     /* as framac_answer gives it; NULL if the sources could not be read */
    GPtrArray *outline; /* see outline.h */
    json_t *clauses;    /* those that are goals, each with `verdict`: proved, trusted or failed */
    json_t *entry;      /* what goes into results.json */
    bool incomplete;
};

#define DEFAULT_MACHINE (results_machines[0])

struct proof *proof_new(const char *allocator, const char *machine);
void proof_free(void *data);

/* Records a reason why the proof fails, and returns the record. `place` has the file and line. */
json_t *proof_problem(struct proof *proof, const char *rule, const json_t *place,
                      const char *function, const char *format, ...) G_GNUC_PRINTF(5, 6);

/* Whether the settings ask for this function, and whether they leave anything out. */
bool settings_select(const struct prove_settings *settings, const char *function);
bool settings_are_partial(const struct prove_settings *settings);

#endif
