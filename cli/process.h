/* Child processes. No shell is involved, and neither a child nor anything that it starts outlives
 * its `struct process` or this program, however the program ends. */
#ifndef CLI_PROCESS_H
#define CLI_PROCESS_H

#include <glib.h>
#include <stdbool.h>

struct process {
    /* Optional settings. The strings are freed with the process. */
    char *directory;   /* where it runs */
    char *log;         /* a file that takes its output; otherwise `output` does */
    bool errors_apart; /* standard error goes to `errors`, and is not mixed with the output */
    double limit;      /* seconds after which it is killed; 0 for none */
    void *data;        /* the caller's */

    /* The outcome. */
    bool started, ended;
    int status;     /* its exit status (127 if it could not be run), or -1 if it did not exit */
    int signal;     /* the signal that ended it, or 0 */
    bool timed_out; /* it was killed at `limit` */
    bool stopped;   /* it was asked to end, by its pool or an interrupt */
    double seconds;
    GString *output; /* standard output and error; never NULL, and empty if `log` is set */
    GString *errors; /* never NULL */

    /* Private. */
    GPtrArray *argv;
    GStrv environment;
    GPid keeper;
    int outcome_pipe, capture, error_capture;
    double start, kill_at;
};

/* A process that is not started yet. The program is searched on PATH. */
struct process *process_new(const char *program, ...) G_GNUC_NULL_TERMINATED;
void process_add(struct process *process, ...) G_GNUC_NULL_TERMINATED;
void process_add_all(struct process *process, const char *const *words);
void process_add_printf(struct process *process, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* Changes the environment that it inherits. A NULL value removes the variable. */
void process_setenv(struct process *process, const char *name, const char *value);
void process_free(struct process *process);

/* Runs it to its end. Returns whether it exited with 0. */
bool process_run(struct process *process);

/* Called about ten times a second with NULL, and once with each process that has just ended. It
 * may append to the pool. Returning false stops those that run and starts no more. */
typedef bool process_poll(struct process *ended, void *data);

/* Runs the processes in order, `jobs` at once. An interrupt acts as a false from `poll`, which may
 * be NULL. Make the array with process_pool_new, and it frees its processes. */
void process_run_pool(GPtrArray *pool, unsigned jobs, process_poll *poll, void *data);
GPtrArray *process_pool_new(void);

/* How it ended, such as "exited with status 3". Free the text with g_free. */
char *process_outcome(const struct process *process);
/* The program's name and how it ended, and then the last of what it had to say. */
char *process_failure(const struct process *process);

/* From now on SIGINT, SIGTERM and SIGHUP only set a flag, so that a report can still be written.
 * While the flag is set no process starts. */
void process_catch_interrupts(void);
bool process_interrupted(void);

typedef struct process Process;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Process, process_free)

#endif
