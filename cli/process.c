#include "cli/process.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cli/keeper.h"
#include "cli/progress.h"

#if !GLIB_CHECK_VERSION(2, 74, 0)
#error "heapproof needs GLib 2.74 or later. On an older system, use the Dockerfile."
#endif

enum {
    CANNOT_RUN = 127,
    POLL_MILLISECONDS = 100,
    GRACE_SECONDS = 3,
    LAST_WORDS_BYTES = 4000
};

static volatile sig_atomic_t interrupted;

static void note_interrupt(int number)
{
    interrupted = number;
}

void process_catch_interrupts(void)
{
    const struct sigaction action = {.sa_handler = note_interrupt, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    if (signal(SIGHUP, SIG_IGN) != SIG_IGN) /* nohup stays in force */
        sigaction(SIGHUP, &action, NULL);
}

bool process_interrupted(void)
{
    return interrupted != 0;
}

static void add_words(struct process *process, va_list words)
{
    for (const char *word; (word = va_arg(words, const char *));)
        g_ptr_array_add(process->argv, g_strdup(word));
}

struct process *process_new(const char *program, ...)
{
    struct process *process = g_new(struct process, 1);
    *process = (struct process){
        .status = -1,
        .output = g_string_new(NULL),
        .errors = g_string_new(NULL),
        .argv = g_ptr_array_new_null_terminated(0, g_free, TRUE),
        .environment = g_get_environ(),
        .outcome_pipe = -1,
        .capture = -1,
        .error_capture = -1,
    };
    g_ptr_array_add(process->argv, g_strdup(program));
    va_list words;
    va_start(words, program);
    add_words(process, words);
    va_end(words);
    return process;
}

void process_add(struct process *process, ...)
{
    va_list words;
    va_start(words, process);
    add_words(process, words);
    va_end(words);
}

void process_add_all(struct process *process, const char *const *words)
{
    for (; *words; words++)
        process_add(process, *words, NULL);
}

void process_add_printf(struct process *process, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_ptr_array_add(process->argv, g_strdup_vprintf(format, arguments));
    va_end(arguments);
}

void process_setenv(struct process *process, const char *name, const char *value)
{
    process->environment = value ? g_environ_setenv(process->environment, name, value, TRUE)
                                 : g_environ_unsetenv(process->environment, name);
}

static bool is_running(const struct process *process)
{
    return process->started && !process->ended;
}

static void close_descriptor(int *descriptor)
{
    if (*descriptor >= 0)
        close(*descriptor);
    *descriptor = -1;
}

static void start(struct process *process)
{
    process->started = true;
    process->start = clock_seconds();
    process->keeper = -1;
    process->capture =
        process->log ? open(process->log, O_WRONLY | O_CREAT | O_TRUNC | O_APPEND | O_CLOEXEC, 0666)
                     : memfd_create("output", MFD_CLOEXEC);
    process->error_capture = process->errors_apart ? memfd_create("errors", MFD_CLOEXEC) : -1;
    int ends[2] = {-1, -1};
    if (process->capture >= 0 && pipe2(ends, O_CLOEXEC) == 0) {
        fcntl(process->capture, F_SETFL, O_APPEND); /* several processes may write at once */
        process->keeper = keeper_start(&(struct keeper_job){
            .argv = (char **)process->argv->pdata,
            .environment = process->environment,
            .directory = process->directory,
            .output = process->capture,
            .errors = process->errors_apart ? process->error_capture : process->capture,
            .outcome = ends[1],
        });
    }
    if (process->keeper < 0) {
        g_string_printf(process->output, "cannot start %s: %s\n", (char *)process->argv->pdata[0],
                        g_strerror(errno));
        process->status = CANNOT_RUN;
        process->ended = true;
    }
    process->outcome_pipe = ends[0];
    close_descriptor(&ends[1]);
}

static void read_capture(int capture, GString *text)
{
    char chunk[16384];
    for (ssize_t length; (length = pread(capture, chunk, sizeof chunk, (off_t)text->len)) > 0;)
        g_string_append_len(text, chunk, length);
}

/* Waits for the keeper, which ends once the child and all its descendants have. */
static void collect(struct process *process)
{
    int status = 0;
    if (read(process->outcome_pipe, &status, sizeof status) == sizeof status) {
        process->status = WIFEXITED(status) ? WEXITSTATUS(status) : -1;
        process->signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    }
    waitpid(process->keeper, NULL, 0);
    process->ended = true;
    process->seconds = clock_seconds() - process->start;
    if (!process->log)
        read_capture(process->capture, process->output);
    read_capture(process->error_capture, process->errors);
    close_descriptor(&process->outcome_pipe);
    close_descriptor(&process->capture);
}

void process_free(struct process *process)
{
    if (!process)
        return;
    if (is_running(process)) {
        kill(process->keeper, SIGTERM);
        collect(process);
    }
    close_descriptor(&process->outcome_pipe);
    close_descriptor(&process->capture);
    close_descriptor(&process->error_capture);
    g_free(process->directory);
    g_free(process->log);
    g_string_free(process->output, TRUE);
    g_string_free(process->errors, TRUE);
    g_ptr_array_unref(process->argv);
    g_strfreev(process->environment);
    g_free(process);
}

/* Sends SIGINT, and has it killed if it does not end within the grace. */
static void ask_to_end(struct process *process)
{
    if (!is_running(process) || process->stopped)
        return;
    process->stopped = true;
    process->kill_at = clock_seconds() + GRACE_SECONDS;
    kill(process->keeper, SIGINT);
}

static void enforce_limits(struct process *process)
{
    double now = clock_seconds();
    if (process->limit > 0 && now - process->start > process->limit)
        process->timed_out = true;
    if (process->timed_out || (process->stopped && now > process->kill_at))
        kill(process->keeper, SIGTERM);
}

/* Waits a moment. Takes a process that has ended out of `running` and returns it, if there is one. */
static struct process *take_ended(GPtrArray *running)
{
    g_autofree struct pollfd *pipes = g_new0(struct pollfd, running->len);
    for (guint i = 0; i < running->len; i++) {
        const struct process *process = running->pdata[i];
        if (process->ended) /* it could not start */
            return g_ptr_array_remove_index(running, i);
        pipes[i] = (struct pollfd){.fd = process->outcome_pipe, .events = POLLIN};
    }
    poll(pipes, running->len, POLL_MILLISECONDS);
    for (guint i = 0; i < running->len; i++) {
        if (pipes[i].revents) {
            collect(running->pdata[i]);
            return g_ptr_array_remove_index(running, i);
        }
        enforce_limits(running->pdata[i]);
    }
    return NULL;
}

void process_run_pool(GPtrArray *pool, unsigned jobs, process_poll *poll, void *data)
{
    g_autoptr(GPtrArray) running = g_ptr_array_new();
    bool going = true;
    for (guint next = 0;;) {
        going = going && !interrupted;
        for (; going && next < pool->len && running->len < MAX(jobs, 1); next++) {
            start(pool->pdata[next]);
            g_ptr_array_add(running, pool->pdata[next]);
        }
        if (running->len == 0)
            return;
        for (guint i = 0; !going && i < running->len; i++)
            ask_to_end(running->pdata[i]);
        struct process *ended = take_ended(running);
        if (poll && !poll(ended, data))
            going = false;
    }
}

static void free_pooled(void *process)
{
    process_free(process);
}

GPtrArray *process_pool_new(void)
{
    return g_ptr_array_new_with_free_func(free_pooled);
}

bool process_run(struct process *process)
{
    g_autoptr(GPtrArray) pool = g_ptr_array_new();
    g_ptr_array_add(pool, process);
    process_run_pool(pool, 1, NULL, NULL);
    return process->status == 0;
}

char *process_outcome(const struct process *process)
{
    if (!process->started || process->stopped)
        return g_strdup("was interrupted");
    if (process->timed_out)
        return g_strdup_printf("did not end within %.0f s", process->limit);
    if (process->signal)
        return g_strdup_printf("was ended by signal %d (%s)", process->signal,
                               g_strsignal(process->signal));
    if (process->status < 0)
        return g_strdup("was lost");
    return g_strdup_printf("exited with status %d", process->status);
}

char *process_failure(const struct process *process)
{
    g_autofree char *outcome = process_outcome(process);
    const GString *words = process->errors->len ? process->errors : process->output;
    return g_strdup_printf("%s %s%s%s", (char *)process->argv->pdata[0], outcome,
                           words->len ? ":\n" : "",
                           words->str + words->len - MIN(words->len, LAST_WORDS_BYTES));
}
