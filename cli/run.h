/* One run of a command: it holds the output folder, collects results and errors, and derives the
 * verdict from them. No caller ever states the verdict. */
#ifndef CLI_RUN_H
#define CLI_RUN_H

#include "cli/options.h"
#include "reports/results.h"

struct run {
    char *out;       /* the output folder, as the user would type it; it exists */
    char *home;      /* where corpora are kept: `out`, or the folder that it lies in */
    json_t *results; /* the whole of results.json */

    /* Its arrays, to append to. Make strings from a user's text with results_text. */
    json_t *proofs, *campaigns, *findings;

    /* Private. */
    json_t *record;
    double start;
    int locks[2];
    bool had_reports, was_misused;
};

/* The output folder that the options lead to. Free it with g_free. */
char *run_folder(const struct options *options);

/* Locks the output folder and at once replaces its reports with ones that say "incomplete", so
 * that an old verdict cannot outlive this run. Earlier files in findings/ stay. Says why and
 * returns NULL if it cannot. */
struct run *run_open(const struct options *options);
/* For a command that follows up a campaign. If the folder holds the report of more than replays,
 * this run's goes to a subfolder of that name. `shares_corpus` locks the folder itself too. */
struct run *run_open_beside(const struct options *options, const char *name, bool shares_corpus);

/* Prints and records something that kept the run from doing all that was asked. */
void run_error(struct run *run, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* The same for a mistake in what was asked. If nothing has run, the earlier reports come back. */
void run_misuse(struct run *run, const char *format, ...) G_GNUC_PRINTF(2, 3);
size_t run_error_count(const struct run *run);

/* Finds a program on PATH and records the first line that it prints when given `version_option`
 * (NULL to ask nothing). If it is missing or does not run, records an error that names its Debian
 * package and returns false. */
bool run_needs_tool(struct run *run, const char *program, const char *package,
                    const char *version_option);
/* The same for a tool that is recorded under one name, and run by another or by its path. */
bool run_needs_tool_at(struct run *run, const char *name, const char *program, const char *package,
                       const char *version_option);
/* What run_needs_tool recorded, or "". */
const char *run_tool_version(const struct run *run, const char *program);

/* Writes a file under the output folder, whole or not at all, making folders as needed. A length
 * of -1 means a C string. A failure is an error of the run. */
bool run_write_file(struct run *run, const char *name, const char *contents, gssize length);

/* Since the run began. */
double run_seconds(const struct run *run);

/* Saves the results so far, marked as unfinished, so that they survive a kill. */
void run_checkpoint(struct run *run);

/* Writes every report, prints the verdict, frees the run and returns the exit status. An interrupt
 * that is still pending makes the run incomplete. */
int run_close(struct run *run);

#endif
