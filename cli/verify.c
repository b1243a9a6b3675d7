/* heapproof verify: the whole job, for the built-in allocators or a user's files. */
#include "cli/allocators.h"
#include "cli/commands.h"
#include "cli/fuzz/fuzz.h"
#include "cli/process.h"
#include "cli/prove/prove.h"

enum {
    DEFAULT_SECONDS = 10
};

struct plan {
    struct prove_settings settings;
    int seconds;
    gint64 seed;
};

static void verify_built_in(struct run *run, const struct options *options, const struct plan *plan)
{
    g_auto(GStrv) names = allocators_choose(run, options->operands);
    if (!names)
        return;
    prove_operands(run, names, options->passed, &plan->settings);
    if (options->passed[0] || plan->settings.trust)
        return; /* that was refused */
    run_checkpoint(run);
    for (GStrv name = names; *name && !process_interrupted(); name++)
        fuzz_verify(run, (char *[]){*name, NULL}, NULL, (unsigned)plan->seconds,
                    (guint32)plan->seed);
}

static bool is_adapter(const char *file)
{
    g_autofree char *text = NULL;
    return g_file_get_contents(file, &text, NULL, NULL) &&
           g_regex_match_simple("\\bhp_adapter\\s+hp_adapter\\s*=", text, G_REGEX_RAW, 0);
}

/* The adapter is test code, and is only fuzzed, unless it is all that there is. */
static void verify_files(struct run *run, const struct options *options, const struct plan *plan)
{
    g_autoptr(GStrvBuilder) others = g_strv_builder_new();
    const char *adapter = NULL;
    for (GStrv file = options->operands; *file; file++) {
        if (!adapter && options->operands[1] && is_adapter(*file))
            adapter = *file;
        else
            g_strv_builder_add(others, *file);
    }
    g_auto(GStrv) proved = g_strv_builder_end(others);
    if (!prove_operands(run, proved, options->passed, &plan->settings))
        return;
    g_autofree char *claim = adapter ? g_strconcat("all the code in ", adapter, NULL) : NULL;
    EACH (proof, run->proofs)
        if (claim && json_object_get(proof, "flags"))
            json_object_set_new(proof, "only_fuzzed", json_pack("[o]", results_text(claim)));
    run_checkpoint(run);
    if (!process_interrupted())
        fuzz_verify(run, options->operands, options->passed, (unsigned)plan->seconds,
                    (guint32)plan->seed);
    /* Reports join proofs and campaigns by name. Only the proof of a user's files has flags. */
    json_t *name = json_object_get(json_array_get(run->campaigns, 0), "target");
    EACH (proof, run->proofs)
        if (name && json_object_get(proof, "flags"))
            json_object_set(proof, "allocator", name);
}

int command_verify(int argc, char **argv)
{
    struct plan plan = {.seconds = DEFAULT_SECONDS, .seed = fuzz_any_seed()};
    const GOptionEntry entries[] = {
        FULL_OPTION_ENTRY(plan.settings),
        {"time", 0, 0, G_OPTION_ARG_INT, &plan.seconds,
         "Fuzz this long with each allocator and engine (default: 10)", "SECONDS"},
        SEED_OPTION_ENTRY(plan.seed),
        TRUST_OPTION_ENTRY(plan.settings),
        NO_CACHE_OPTION_ENTRY(plan.settings),
        G_OPTION_ENTRY_NULL,
    };
    const struct usage usage = {
        .operands = "[NAME... | FILE.c... [-- CPPFLAGS...]]",
        .summary = "Proves built-in allocators, all of them by default, or your own files; fuzzes\n"
                   "them with libFuzzer and AFL++; and writes the reports.",
        .entries = entries,
        .takes_passed = true,
    };
    g_auto(Options) options = {0};
    bool usable = options_parse(&options, &usage, argc, argv) &&
                  options_in_range("--time", plan.seconds, 1, FUZZ_MOST_SECONDS) &&
                  options_in_range("--seed", plan.seed, 0, G_MAXUINT32);
    struct run *run = usable ? run_open(&options) : NULL;
    if (run && prove_takes_files(options.operands))
        verify_files(run, &options, &plan);
    else if (run)
        verify_built_in(run, &options, &plan);
    g_free(plan.settings.trust);
    return run ? run_close(run) : STATUS_TROUBLE;
}
