/* Frama-C, run on a private copy of alloc/, specs/ and proofs/. With the copy, an edit during a run
 * cannot put the proof of one text into the cache under the key of another, and no path of the
 * user's reaches the shell through which Frama-C starts its preprocessor. */
#ifndef CLI_PROVE_FRAMAC_H
#define CLI_PROVE_FRAMAC_H

#include "cli/process.h"
#include "cli/run.h"

struct workspace {
    char *folder;
    GStrv options;     /* proofs/wp.options */
    char *fingerprint; /* the tools' versions and settings */
    unsigned files_made;
};

/* Checks the tools and the options, and makes the copy. NULL after an error of the run. */
struct workspace *workspace_open(struct run *run);
void workspace_close(struct workspace *workspace);

/* The name of a new file in the workspace, relative to it. */
char *workspace_new_name(struct workspace *workspace, const char *suffix);
/* The same for a file that holds this text. If it cannot be written, whatever reads it fails. */
char *workspace_write(struct workspace *workspace, const char *suffix, const char *text);
/* A file's text, or NULL. */
char *workspace_read(const struct workspace *workspace, const char *name);

/* A process that runs in the workspace and sees nothing of the user's home or settings. */
struct process *workspace_process(const struct workspace *workspace, const char *program);

/* Frama-C, set to parse the sources and save its state in a file; and set to run WP on such a
 * state, which loads faster than the sources parse. Add the details, then call framac_ask.
 * `flags_file` holds flags for the preprocessor, or is NULL. */
struct process *framac_parser(const struct workspace *workspace, const char *machine, GStrv sources,
                              const char *flags_file, const char *state);
struct process *framac_prover(const struct workspace *workspace, const char *state);

/* Makes Frama-C list its functions and clauses at the end. Returns the name to give framac_answer. */
char *framac_ask(struct workspace *workspace, struct process *process);

/* {functions: [{name, file, line, defined}],
 *  clauses: [{function, kind, names, status, text, file, line, in_body}]}
 * in source order, or NULL if the answer cannot be read. A clause outside any function, such as a
 * lemma, belongs to the function LEMMAS. */
json_t *framac_answer(const struct workspace *workspace, const char *name);

#define LEMMAS "@lemmas"
#define FRAMAC_SHARE "FRAMAC_SHARE" /* how Frama-C names the folder of its C library */

bool clause_has_name(const json_t *clause, const char *name);
/* Its most telling name, or "" if it has none. */
const char *clause_name(const json_t *clause);

#endif
