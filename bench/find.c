/* How soon each engine finds a fault from an empty corpus. Builds the target once, then prints a
 * line for each seed and engine: the engine, and the seconds from its start or `missed`.
 *
 *     find --out DIR TARGET [-- CFLAGS...] */
#include <stdio.h>
#include <stdlib.h>

#include "cli/fuzz/campaign.h"
#include "cli/fuzz/counters.h"
#include "cli/fuzz/open.h"
#include "cli/fuzz/store.h"
#include "cli/progress.h"
#include "fuzz/protocol.h"

#define SEEDS 5
#define PATIENCE_SECONDS 120

struct watch {
    struct process *engine;
    const char *found;
    double start;
    double seconds; /* until something was found; 0 so far */
};

static bool until_found(struct process *ended, void *data)
{
    struct watch *watch = data;
    g_auto(GStrv) inputs = store_files(watch->found);
    if (inputs[0] && watch->seconds == 0)
        watch->engine->limit = watch->seconds = clock_seconds() - watch->start;
    return !ended;
}

static void measure(const struct target *target, const struct engine *engine, guint32 seed)
{
    g_autofree char *corpus = target_empty_folder(target, "corpus");
    g_autofree char *state = target_empty_folder(target, "state");
    g_autofree char *found = target_empty_folder(target, "found");
    g_autoptr(GPtrArray) pool = process_pool_new();
    struct job job = {target, corpus, state, 0, 1, PATIENCE_SECONDS, seed};
    campaign_add_first_input(target, corpus);
    struct process *process = engine->start(&job);
    g_ptr_array_add(pool, process);
    process->directory = g_strdup(target->work);
    process_setenv(process, HP_ENV_FOUND, found);
    /* AFL++'s mutator learns from the target through this file. */
    g_autofree char *counters = g_build_filename(target->work, "bench-counters", NULL);
    if (!counters_share(target, process, counters))
        exit(2);
    struct watch watch = {process, found, clock_seconds(), 0};
    process_run_pool(pool, 1, until_found, &watch);
    if (watch.seconds == 0)
        printf("%s missed\n", engine->name);
    else
        printf("%s %.3f\n", engine->name, watch.seconds);
}

int main(int argc, char **argv)
{
    const struct usage usage = {.operands = "TARGET", .summary = "", .takes_passed = true};
    g_auto(Options) options = {0};
    struct run *run = options_parse(&options, &usage, argc, argv) ? run_open(&options) : NULL;
    g_autoptr(Target) target =
        run ? target_open(run, options.operands, options.passed, &(struct target_options){0},
                          1U << FLAVOUR_LIBFUZZER | 1U << FLAVOUR_AFL)
            : NULL;
    for (guint32 seed = 1; target && seed <= SEEDS; seed++)
        for (size_t at = 0; at < ENGINE_COUNT; at++)
            measure(target, &engines[at], seed);
    return !target;
}
