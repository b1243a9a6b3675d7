#include "cli/run.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "cli/commands.h"
#include "cli/folder.h"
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
    git->errors_apart = true;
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
    for (size_t at = 0; at < G_N_ELEMENTS(run->locks); at++)
        if (run->locks[at] >= 0)
            close(run->locks[at]);
    g_free(run->home);
    json_decref(run->results);
    g_free(run->out);
    g_free(run);
}

double run_seconds(const struct run *run)
{
    return clock_seconds() - run->start;
}

static bool save(struct run *run)
{
    json_object_set_new(run->record, "seconds", json_real(run_seconds(run)));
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

static bool take_folder(struct run *run, bool with_home)
{
    const char *foreign = folder_foreign_file(run->out);
    if (foreign) {
        complain(
            "%s/%s is not a report of heapproof's, and is left as it is; choose another folder "
            "with --out",
            run->out, foreign);
        return false;
    }
    if ((with_home && (run->locks[1] = lock_folder(run->home)) < 0) ||
        (run->locks[0] = lock_folder(run->out)) < 0)
        return false;
    run->had_reports = folder_set_reports_aside(run->out);
    return true;
}

struct run *run_open_beside(const struct options *options, const char *name, bool shares_corpus)
{
    struct run *run = g_new(struct run, 1);
    *run = (struct run){.home = run_folder(options), .start = clock_seconds(), .locks = {-1, -1}};
    bool is_beside = name && folder_holds_more_than_replays(run->home);
    run->out = g_build_filename(run->home, is_beside ? name : NULL, NULL);
    if (take_folder(run, is_beside && shares_corpus)) {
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

struct run *run_open(const struct options *options)
{
    return run_open_beside(options, NULL, false);
}

G_GNUC_PRINTF(2, 0) static void add_error(struct run *run, const char *format, va_list arguments)
{
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    complain("%s", g_strchomp(message));
    json_array_append_new(json_object_get(run->record, "errors"), results_text(message));
}

void run_error(struct run *run, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_error(run, format, arguments);
    va_end(arguments);
}

void run_misuse(struct run *run, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_error(run, format, arguments);
    va_end(arguments);
    run->was_misused = true;
}

size_t run_error_count(const struct run *run)
{
    return length_at(run->record, "errors");
}

bool run_needs_tool(struct run *run, const char *program, const char *package,
                    const char *version_option)
{
    return run_needs_tool_at(run, program, program, package, version_option);
}

bool run_needs_tool_at(struct run *run, const char *name, const char *program, const char *package,
                       const char *version_option)
{
    json_t *tools = json_object_get(run->record, "tools");
    if (json_object_get(tools, name))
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
    json_object_set_new(tools, name, results_text(version));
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
    bool never_began = run->was_misused && !json_array_size(run->proofs) &&
                       !json_array_size(run->campaigns) &&
                       results_verdict(run->results) != VERDICT_FAILED;
    folder_settle_reports(run->out, never_began && run->had_reports);
    if (never_began && run->had_reports) {
        say("nothing ran; the report in %s is still the earlier run's", run->out);
        free_run(run);
        return STATUS_TROUBLE;
    }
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
