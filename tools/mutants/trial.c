#include "tools/mutants/trial.h"

#include "cli/commands.h"
#include "cli/paths.h"
#include "cli/process.h"
#include "cli/progress.h"
#include "reports/describe.h"
#include "reports/read.h"

/* A goal gets this many times what the function's slowest goal needed without the fault, so that
 * a fault is not "caught" by the clock alone. */
enum {
    TIME_MARGIN = 4,
    LEAST_SECONDS = 5
};

static struct process *in_tree(const struct trial *trial, const char *program)
{
    struct process *process = process_new(program, NULL);
    process->directory = g_strdup(trial->tree);
    process_setenv(process, "HEAPPROOF_ROOT", trial->tree);
    process_setenv(process, "HEAPPROOF_CACHE", paths_cache());
    return process;
}

static bool ended_with(const struct process *process, int worst_status, const char *what)
{
    if (process->status >= 0 && process->status <= worst_status && !process->stopped)
        return true;
    g_autofree char *outcome = process_outcome(process);
    complain("%s %s:\n%s", what, outcome, process->output->str);
    return false;
}

/* Runs heapproof and returns its results, unless its status is worse than `worst_status`. */
static json_t *results_of(const struct trial *trial, struct process *process, int worst_status,
                          const char *what)
{
    g_autofree char *out = g_build_filename(trial->tree, "out", NULL);
    paths_remove(out); /* or a campaign would resume with the last one's inputs */
    process_add(process, trial->allocator, "--out", out, NULL);
    process_run(process);
    if (!ended_with(process, worst_status, what))
        return NULL;
    g_autofree char *problem = NULL;
    json_t *results = results_read(out, &problem);
    if (problem)
        complain("%s", problem);
    return results;
}

static json_t *fuzz(const struct trial *trial, int worst_status, const char *what)
{
    g_autoptr(Process) process = in_tree(trial, "heapproof");
    process_add(process, "fuzz", "--seed=1", NULL);
    process_add_printf(process, "--time=%d", trial->fuzz_seconds);
    return results_of(trial, process, worst_status, what);
}

static json_t *prove(const struct trial *trial, const struct fault *fault, int timeout,
                     int worst_status, const char *what)
{
    g_autoptr(Process) process = in_tree(trial, "heapproof");
    process_add(process, "prove", "--function", fault->function, NULL);
    process_add_printf(process, "--timeout=%d", timeout);
    process_add_printf(process, "--jobs=%d", trial->jobs);
    return results_of(trial, process, worst_status, what);
}

static struct process *compile(const struct trial *trial, const char *option)
{
    g_auto(GStrv) sources = paths_matching("alloc/%s_*.c", trial->allocator);
    struct process *gcc = in_tree(trial, "gcc");
    process_add(gcc, "-std=c11", "-pedantic-errors", option, NULL);
    process_add_all(gcc, (const char *const *)sources);
    process_run(gcc);
    return gcc;
}

bool trial_open(struct trial *trial)
{
    static const char *const parts[] = {"allocators.list", "alloc", "specs",  "proofs",
                                        "models",          "fuzz",  "corpus", NULL};
    g_autoptr(GError) error = NULL;
    trial->tree = g_dir_make_tmp("heapproof-mutants-XXXXXX", &error);
    if (!trial->tree) {
        complain("%s", error->message);
        return false;
    }
    g_autoptr(Process) copy = process_new("cp", "-R", "-t", trial->tree, NULL);
    for (const char *const *part = parts; *part; part++) {
        g_autofree char *path = g_build_filename(paths_root(), *part, NULL);
        if (g_file_test(path, G_FILE_TEST_EXISTS))
            process_add(copy, path, NULL);
    }
    process_run(copy);
    json_auto_t *control =
        ended_with(copy, 0, "cp") ? fuzz(trial, STATUS_PASSED, "with no fault, the fuzzer") : NULL;
    return control != NULL;
}

void trial_close(struct trial *trial)
{
    if (trial->tree)
        paths_remove(trial->tree);
    g_clear_pointer(&trial->tree, g_free);
}

static char *read_source(const struct trial *trial, const char *file)
{
    g_autofree char *path = g_build_filename(trial->tree, file, NULL);
    char *source = NULL;
    if (!g_file_get_contents(path, &source, NULL, NULL))
        complain("cannot read %s", path);
    return source;
}

static bool write_source(const struct trial *trial, const char *file, const char *source)
{
    g_autofree char *path = g_build_filename(trial->tree, file, NULL);
    bool written = g_file_set_contents(path, source, -1, NULL);
    if (!written)
        complain("cannot write %s", path);
    return written;
}

GPtrArray *trial_faults(const struct trial *trial)
{
    g_autoptr(Process) gcc = compile(trial, "-MM");
    if (!ended_with(gcc, 0, "gcc"))
        return NULL;
    g_auto(GStrv) words = g_strsplit_set(gcc->output->str, " \n", -1);
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GPtrArray) faults = faults_new();
    for (GStrv file = words; *file; file++) {
        if (!g_str_has_prefix(*file, "alloc/") || !g_hash_table_add(seen, *file))
            continue;
        g_autofree char *source = read_source(trial, *file);
        if (!source)
            return NULL;
        faults_find(faults, *file, source);
    }
    return g_steal_pointer(&faults);
}

/* Returns the file's text as it was. */
static char *plant(const struct trial *trial, const struct fault *fault)
{
    g_autofree char *source = read_source(trial, fault->file);
    g_autofree char *mutant = source ? fault_apply(fault, source) : NULL;
    return mutant && write_source(trial, fault->file, mutant) ? g_steal_pointer(&source) : NULL;
}

bool trial_compile(const struct trial *trial, const struct fault *fault, bool *compiles)
{
    g_autofree char *source = plant(trial, fault);
    if (!source)
        return false;
    g_autoptr(Process) gcc = compile(trial, "-fsyntax-only");
    *compiles = gcc->status == 0;
    return write_source(trial, fault->file, source) && ended_with(gcc, 1, "gcc");
}

bool trial_fuzz(const struct trial *trial, const struct fault *fault, char **rule)
{
    g_autofree char *source = plant(trial, fault);
    if (!source)
        return false;
    json_auto_t *fuzzed = fuzz(trial, STATUS_FAILED, "the fuzzer");
    if (text_is(fuzzed, "verdict", "failed"))
        *rule = g_strdup(text_at(json_array_get(json_object_get(fuzzed, "findings"), 0), "rule"));
    return write_source(trial, fault->file, source) && fuzzed;
}

bool trial_prove(const struct trial *trial, const struct fault *fault, bool *fails)
{
    json_auto_t *control = prove(trial, fault, 0, STATUS_PASSED, "with no fault, the proof");
    g_autofree char *source = control ? plant(trial, fault) : NULL;
    if (!source)
        return false;
    double slowest = proof_totals(json_array_get(json_object_get(control, "proofs"), 0)).slowest;
    int timeout = MAX(LEAST_SECONDS, (int)(TIME_MARGIN * slowest));
    json_auto_t *proved = prove(trial, fault, timeout, STATUS_FAILED, "the proof");
    *fails = text_is(proved, "verdict", "failed");
    return write_source(trial, fault->file, source) && proved;
}
