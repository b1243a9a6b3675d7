#include "cli/fuzz/engines.h"

#include <stdio.h>
#include <string.h>

#include "cli/fuzz/build.h"
#include "cli/fuzz/store.h"
#include "fuzz/protocol.h"

#define TAIL_BYTES 2000
/* Far above the harness's own limit on a call, which is what finds hangs. */
#define INPUT_SECONDS 120

char *engine_log_tail(const struct process *process)
{
    char *tail = g_malloc0(TAIL_BYTES + 1);
    FILE *file = fopen(process->log, "re");
    if (!file)
        return tail;
    if (fseek(file, -TAIL_BYTES, SEEK_END) != 0)
        rewind(file);
    tail[fread(tail, 1, TAIL_BYTES, file)] = '\0';
    fclose(file);
    return tail;
}

static struct process *start_libfuzzer(const struct job *job)
{
    struct process *process = target_process(job->target, FLAVOUR_LIBFUZZER);
    /* It stops in the second after the one that it is given. */
    process_add_printf(process, "-max_total_time=%u", job->seconds > 1 ? job->seconds - 1 : 1);
    process_add_printf(process, "-seed=%u", job->seed);
    process_add_printf(process, "-max_len=%d", HP_MAX_INPUT_BYTES);
    process_add_printf(process, "-timeout=%d", INPUT_SECONDS);
    process_add_printf(process, "-reload=%d", job->count > 1);
    process_add_printf(process, "-artifact_prefix=%s/", job->state);
    process_add(process, "-close_fd_mask=3", "-print_funcs=0", "-detect_leaks=0",
                "-malloc_limit_mb=2147483647", "-rss_limit_mb=4096", "-report_slow_units=3600",
                job->corpus, NULL);
    return process;
}

static guint64 libfuzzer_features(const struct process *process)
{
    g_autofree char *tail = engine_log_tail(process);
    const char *last = g_strrstr(tail, " ft: ");
    return last ? g_ascii_strtoull(last + strlen(" ft: "), NULL, 10) : 0;
}

/* It writes the corpus itself. Its artifacts are for deaths that the harness did not see. */
static bool collect_libfuzzer(const struct job *job, const char *found)
{
    store_drop_partial(job->corpus);
    return store_add_folder(job->target, found, job->state);
}

static struct process *start_afl(const struct job *job)
{
    static const char *const switches[] = {
        "AFL_CUSTOM_MUTATOR_ONLY", "AFL_DISABLE_TRIM", "AFL_FAST_CAL", "AFL_NO_UI",
        /* These let it run with no change to the system's settings. */
        "AFL_SKIP_CPUFREQ", "AFL_NO_AFFINITY", "AFL_I_DONT_CARE_ABOUT_MISSING_CRASHES"};
    g_autofree char *dialect = target_path(job->target, "dialect");
    struct process *process = process_new("afl-fuzz", "-i", job->corpus, "-o", job->state, NULL);
    target_set_environment(job->target, process);
    for (size_t at = 0; at < G_N_ELEMENTS(switches); at++)
        process_setenv(process, switches[at], "1");
    /* Relative paths, since it splits this one at colons and gives @@ a meaning in the other. */
    process_setenv(process, "AFL_CUSTOM_MUTATOR_LIBRARY", "./" BUILD_AFL_MUTATOR);
    process_setenv(process, "AFL_CRASH_EXITCODE", "1");
    process_setenv(process, "AFL_SYNC_TIME", "1");
    process_setenv(process, HP_ENV_DIALECT, dialect);
    process_add(process, "-G", G_STRINGIFY(HP_MAX_INPUT_BYTES), NULL);
    if (job->count > 1)
        process_add_printf(process, "-%c%u", job->index ? 'S' : 'M', job->index);
    process_add_printf(process, "-V%u", job->seconds);
    process_add_printf(process, "-s%u", job->seed);
    process_add_printf(process, "-t%d", 1000 * INPUT_SECONDS);
    process_add(process, "--", NULL);
    process_add_printf(process, "./%s", target_program_name(FLAVOUR_AFL));
    return process;
}

/* The inputs that brought new coverage. It counts edges only after its first minute. */
static guint64 afl_features(const struct process *process)
{
    g_autofree char *tail = engine_log_tail(process);
    const char *last = g_strrstr(tail, "Fuzzing test case #");
    last = last ? strchr(last, '(') : NULL;
    return last ? g_ascii_strtoull(last + 1, NULL, 10) : 0;
}

static bool collect_afl(const struct job *job, const char *found)
{
    g_autoptr(GDir) state = g_dir_open(job->state, 0, NULL);
    bool kept = true;
    for (const char *name; state && kept && (name = g_dir_read_name(state));) {
        g_autofree char *queue = g_build_filename(job->state, name, "queue", NULL);
        g_autofree char *crashes = g_build_filename(job->state, name, "crashes", NULL);
        g_autofree char *hangs = g_build_filename(job->state, name, "hangs", NULL);
        kept = store_add_folder(job->target, job->corpus, queue) &&
               store_add_folder(job->target, found, crashes) &&
               store_add_folder(job->target, found, hangs);
    }
    return kept;
}

const struct engine engines[ENGINE_COUNT] = {
    {"libfuzzer", FLAVOUR_LIBFUZZER, start_libfuzzer, libfuzzer_features, "paths reached",
     collect_libfuzzer},
    {"afl", FLAVOUR_AFL, start_afl, afl_features, "inputs kept", collect_afl},
};
