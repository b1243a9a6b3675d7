/* heapproof fuzz: campaigns on one target. */
#include "cli/fuzz/fuzz.h"

#include <string.h>

#include "cli/commands.h"
#include "cli/fuzz/announce.h"
#include "cli/fuzz/campaign.h"
#include "cli/fuzz/known.h"
#include "cli/fuzz/open.h"
#include "cli/fuzz/store.h"
#include "cli/paths.h"
#include "cli/progress.h"

#define DEFAULT_SECONDS 60
#define MOST_JOBS 256
#define ALL_ENGINES ((1U << ENGINE_COUNT) - 1)

struct request {
    struct target_options target;
    struct campaign_plan plan;
    unsigned engines; /* a bit for each */
    GStrv seeds;
    GStrv known;
    bool fresh;
    bool is_verify;
};

/* Files that a person has named stay, and so do failing inputs that wait to be reported. */
static void discard_earlier_inputs(const struct target *target, const char *corpus)
{
    g_autofree char *states = target_out_folder(target, ".engines");
    g_auto(GStrv) files = store_files(corpus);
    paths_remove(states);
    for (GStrv file = files; *file; file++)
        if (store_is_named_by_contents(*file) && !g_str_has_suffix(*file, ".hps"))
            paths_remove(*file);
}

static bool prepare_corpus(const struct target *target, const struct request *request)
{
    g_autofree char *corpus = target_out_folder(target, "corpus");
    g_autofree char *shipped = g_build_filename(paths_root(), "corpus", target->file_name, NULL);
    /* The seeds are read first, since they may be among the earlier inputs. */
    g_autofree char *seeds = target_empty_folder(target, "seeds");
    for (GStrv path = request->seeds; path && *path; path++)
        if (!store_add_seeds(target, seeds, *path))
            return false;
    if (request->fresh)
        discard_earlier_inputs(target, corpus);
    if (target->built_in && !request->fresh && g_file_test(shipped, G_FILE_TEST_IS_DIR) &&
        !store_add_seeds(target, corpus, shipped))
        return false;
    /* Engines read bytes only, and a person or `corpus --scripts` may have put scripts there. */
    store_drop_partial(corpus);
    return store_add_seeds(target, corpus, corpus) && store_add_folder(target, corpus, seeds);
}

static void fuzz(struct run *run, GStrv operands, GStrv flags, const struct request *request)
{
    unsigned flavours = 0;
    for (size_t at = 0; at < ENGINE_COUNT; at++)
        flavours |= (request->engines >> at & 1) << engines[at].flavour;
    g_autoptr(Target) target = target_open(run, operands, flags, &request->target, flavours);
    if (!target)
        return;
    bool goes_on = known_accept(target, request->known) && prepare_corpus(target, request);
    bool keep_going = request->plan.keep_going;
    for (size_t at = 0; at < ENGINE_COUNT && goes_on && (keep_going || !announce_count(target));
         at++)
        if (request->engines >> at & 1)
            goes_on = (campaign_run(target, &engines[at], &request->plan) || keep_going) &&
                      !process_interrupted();
    announce_findings(target);
    if (announce_count(target) && !keep_going && !request->is_verify)
        say("%s: stopped at the first finding; --keep-going also finds what lies behind it",
            target->name);
}

guint32 fuzz_any_seed(void)
{
    return (guint32)g_random_int_range(1, INT32_MAX);
}

void fuzz_verify(struct run *run, GStrv operands, GStrv flags, unsigned seconds, guint32 seed)
{
    struct request request = {
        .plan = {seconds, 1, seed, false}, .engines = ALL_ENGINES, .is_verify = true};
    fuzz(run, operands, flags, &request);
}

static unsigned engines_named(const char *name)
{
    if (!name)
        return 1;
    for (size_t at = 0; at < ENGINE_COUNT; at++)
        if (strcmp(name, engines[at].name) == 0)
            return 1U << at;
    if (strcmp(name, "both") == 0)
        return ALL_ENGINES;
    complain("unknown engine '%s': use libfuzzer, afl or both", name);
    return 0;
}

int command_fuzz(int argc, char **argv)
{
    struct request request = {0};
    g_autofree char *engine = NULL;
    gint64 seconds = DEFAULT_SECONDS;
    gint64 jobs = 1;
    gint64 seed = fuzz_any_seed();
    gboolean keep_going = FALSE;
    gboolean fresh = FALSE;
    const GOptionEntry entries[] = {
        {"engine", 0, 0, G_OPTION_ARG_FILENAME, &engine,
         "libfuzzer (the default), afl, or both in turn on one corpus", "NAME"},
        {"time", 0, 0, G_OPTION_ARG_INT64, &seconds, "Time for each engine (default 60)",
         "SECONDS"},
        {"jobs", 0, 0, G_OPTION_ARG_INT64, &jobs, "Processes that share the corpus", "N"},
        SEED_OPTION_ENTRY(seed),
        {"keep-going", 0, 0, G_OPTION_ARG_NONE, &keep_going, "Go on after a finding", NULL},
        KNOWN_OPTION_ENTRY(request.known),
        {"corpus", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &request.seeds,
         "A script, an input or a folder of them to start from; it is only read", "PATH"},
        {"fresh", 0, 0, G_OPTION_ARG_NONE, &fresh,
         "Discard the inputs of earlier runs, and leave out the built-in corpus", NULL},
        TARGET_OPTION_ENTRIES(request.target),
        {0}};
    const struct usage usage = {
        .operands = "TARGET [-- CFLAGS...]",
        .summary = "Fuzzes a built-in allocator, or C or C++ source files of which one defines "
                   "hp_adapter.\n"
                   "A run goes on from the corpus that an earlier one left in the output folder.",
        .entries = entries,
        .takes_passed = true};
    g_auto(Options) options = {0};
    struct run *run = NULL;
    if (options_parse(&options, &usage, argc, argv) &&
        options_in_range("--time", seconds, 1, FUZZ_MOST_SECONDS) &&
        options_in_range("--jobs", jobs, 1, MOST_JOBS) &&
        options_in_range("--seed", seed, 0, UINT32_MAX) &&
        (request.engines = engines_named(engine)))
        run = run_open(&options);
    request.plan =
        (struct campaign_plan){(unsigned)seconds, (unsigned)jobs, (guint32)seed, keep_going};
    request.fresh = fresh;
    if (run)
        fuzz(run, options.operands, options.passed, &request);
    g_strfreev(request.seeds);
    g_strfreev(request.known);
    g_strfreev(request.target.off);
    return run ? run_close(run) : STATUS_TROUBLE;
}
