/* The proof of one subject on one machine model, while it is being made. */
#ifndef CLI_PROVE_PROOF_H
#define CLI_PROVE_PROOF_H

#include "cli/prove/prove.h"
#include "cli/prove/subject.h"

/* What the proofs of one run share. */
struct prover {
    struct run *run;
    const struct prove_settings *settings;
    struct workspace *workspace;
    json_t *trust; /* see trust.h */
    unsigned jobs;
};

struct proof {
    const struct subject *subject;
    const char *machine;
    char *parsed;       /* the file of Frama-C's state after parsing them */
    json_t *survey;     /* as framac_answer gives it; NULL if the sources could not be read */
    GPtrArray *outline; /* see outline.h */
    json_t *clauses;    /* those that are goals, each with `verdict`: proved, trusted or failed */
    json_t *entry;      /* what goes into results.json */
    bool incomplete;
    bool bare; /* a user's files have no contract at all, so WP is not run */
};

#define SURVEY_SECONDS 600
#define OWN_PROOFS_PAGE "own-proofs.md"
#define DEFAULT_MACHINE (results_machines[0])

struct proof *proof_new(const struct subject *subject, const char *machine);
void proof_free(void *data);

/* Records a reason why the proof fails, and returns the record. `place` has the file and line. */
json_t *proof_problem(struct proof *proof, const char *rule, const json_t *place,
                      const char *function, const char *format, ...) G_GNUC_PRINTF(5, 6);

/* The survey's row for a function, or NULL. */
const json_t *proof_function(const struct proof *proof, const char *name);

/* Whether a tool read the sources without error. If not, that is an error of the run. */
bool proof_tool_ran(const struct prover *prover, const struct proof *proof, const char *tool,
                    const struct process *process);

/* Names the user's files in the entry as the user would: from the working folder, if below it. */
void proof_shorten_paths(struct proof *proof);

/* Whether the settings ask for this function, and whether they leave anything out. */
bool settings_select(const struct prove_settings *settings, const char *function);
bool settings_are_partial(const struct prove_settings *settings);
bool settings_want_smoke(const struct prove_settings *settings);

#endif
