#include "cli/run.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "cli/commands.h"
#include "cli/paths.h"
#include "cli/process.h"
#include "cli/progress.h"
#include "reports/render.h"

enum {
    VERSION_SECONDS = 60
};

char *run_folder(const struct options *options)
{
    if (options->out)
        return g_strdup(options->out);
    if (!paths_in_checkout())
        return g_strdup("heapproof-out");
    g_autofree char *here = g_get_current_dir();
    return g_build_filename(strcmp(here, paths_root()) ? paths_root() : "", "reports/out", NULL);
}

/* A record lock is not inherited by children, and ends with the process however that ends. */
static int lock_folder(const char *folder)
{
    g_autofree char *path = g_build_filename(folder, ".lock", NULL);
    int lock = g_mkdir_with_parents(folder, 0777) == 0
                   ? open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666)
                   : -1;
    if (lock < 0) {
        complain("cannot write to the folder '%s': %s", folder, g_strerror(errno));
        return -1;
    }
    if (lockf(lock, F_TLOCK, 0) != 0) {
        complain("another run is using '%s'; wait for it, or choose a folder with --out", folder);
        close(lock);
        return -1;
    }
    return lock;
}

static char *first_line(const struct process *process)
{
    const char *text = process->output->str + strspn(process->output->str, " \n");
    return g_strchomp(g_strndup(text, strcspn(text, "\n")));
}

/* A CI job's container often has no git, or a checkout that git will not read. */
static json_t *commit_of_job(void)
{
    const char *commit = g_getenv("GITHUB_SHA");
    commit = commit ? commit : g_getenv("CI_COMMIT_SHA");
    return commit ? results_text(commit) : json_null();
}

/* The commit of the working directory, which is where the sources under test are. */
static json_t *current_commit(void)
{
    g_autoptr(Process) git = process_new("git", "--no-optional-locks", "describe", "--always",
                                         "--dirty", "--abbrev=40", "--exclude=*", NULL);
    git->drop_errors = true;
    git->limit = VERSION_SECONDS;
    if (!process_run(git))
        return commit_of_job();
    g_autofree char *commit = first_line(git);
    return results_text(commit);
}

static json_t *new_record(GStrv line)
{
    g_autoptr(GDateTime) now = g_date_time_new_now_utc();
    g_autofree char *started = g_date_time_format(now, "%Y-%m-%dT%H:%M:%SZ");
    return json_pack("{s:o, s:s, s:f, s:o, s:{s:s}, s:[]}", "command",
                     results_texts((const char *const *)line), "started", started, "seconds", 0.0,
                     "commit", current_commit(), "tools", "heapproof", HEAPPROOF_VERSION, "errors");
}

static void free_run(struct run *run)
{
    if (run->lock >= 0)
        close(run->lock);
    json_decref(run->results);
    g_free(run->out);
    g_free(run);
}

static bool save(struct run *run)
{
    json_object_set_new(run->record, "seconds", json_real(clock_seconds() - run->start));
    g_autoptr(GError) error = NULL;
    if (render_all(run->results, run->out, &error))
        return true;
    complain("%s", error->message);
    return false;
}

static bool save_unfinished(struct run *run)
{
    json_t *errors = json_object_get(run->record, "errors");
    json_array_append_new(errors, json_string("the run did not finish"));
    bool saved = save(run);
    json_array_remove(errors, json_array_size(errors) - 1);
    return saved;
}

struct run *run_open(const struct options *options)
{
    struct run *run = g_new0(struct run, 1);
    run->start = clock_seconds();
    run->out = run_folder(options);
    run->lock = lock_folder(run->out);
    if (run->lock >= 0) {
        render_remove(run->out); /* which works even on a full disk */
        run->results = results_new();
        run->proofs = json_object_get(run->results, "proofs");
        run->campaigns = json_object_get(run->results, "campaigns");
        run->findings = json_object_get(run->results, "findings");
        run->record = new_record(options->line);
        json_array_append_new(json_object_get(run->results, "runs"), run->record);
        if (save_unfinished(run))
            return run;
    }
    free_run(run);
    return NULL;
}

void run_error(struct run *run, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    complain("%s", g_strchomp(message));
    json_array_append_new(json_object_get(run->record, "errors"), results_text(message));
}

size_t run_error_count(const struct run *run)
{
    return length_at(run->record, "errors");
}

bool run_needs_tool(struct run *run, const char *program, const char *package,
                    const char *version_option)
{
    json_t *tools = json_object_get(run->record, "tools");
    if (json_object_get(tools, program))
        return true;
    g_autofree char *path = g_find_program_in_path(program);
    if (!path) {
        run_error(run, "missing tool: %s is not on PATH (Debian package %s)", program, package);
        return false;
    }
    g_autoptr(Process) query = process_new(path, version_option, NULL);
    query->limit = VERSION_SECONDS;
    /* Some tools print their version above a usage text and exit with 1. */
    if (version_option && !process_run(query) && query->status != 1) {
        g_autofree char *outcome = process_outcome(query);
        run_error(run, "broken tool: '%s %s' %s\n%s", path, version_option, outcome,
                  query->output->str);
        return false;
    }
    g_autofree char *version = first_line(query);
    json_object_set_new(tools, program, results_text(version));
    return true;
}

const char *run_tool_version(const struct run *run, const char *program)
{
    return text_at(json_object_get(run->record, "tools"), program);
}

bool run_write_file(struct run *run, const char *name, const char *contents, gssize length)
{
    g_autofree char *path = g_build_filename(run->out, name, NULL);
    g_autofree char *folder = g_path_get_dirname(path);
    g_mkdir_with_parents(folder, 0777); /* if this fails, so does the write */
    g_autoptr(GError) error = NULL;
    if (g_file_set_contents(path, contents, length, &error))
        return true;
    run_error(run, "%s", error->message);
    return false;
}

void run_checkpoint(struct run *run)
{
    save_unfinished(run);
}

int run_close(struct run *run)
{
    static const int statuses[] = {[VERDICT_PASSED] = STATUS_PASSED,
                                   [VERDICT_FAILED] = STATUS_FAILED,
                                   [VERDICT_INCOMPLETE] = STATUS_TROUBLE};
    if (process_interrupted())
        run_error(run, "interrupted");
    if (results_verdict(run->results) == VERDICT_INCOMPLETE && !results_have_errors(run->results))
        run_error(run, "not everything was checked");
    enum verdict verdict = results_verdict(run->results);
    int status = STATUS_TROUBLE;
    if (save(run)) {
        g_autofree char *page = g_build_filename(run->out, "index.html", NULL);
        say("%s; the report is %s", verdict_name(verdict), page);
        status = statuses[verdict];
    }
    free_run(run);
    return status;
}
