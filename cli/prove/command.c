/* heapproof prove */
#include "cli/commands.h"
#include "cli/prove/prove.h"

enum {
    MOST_JOBS = 1024,
    LONGEST_TIMEOUT = 3600
};

static int prove(const struct options *options, const struct prove_settings *settings)
{
    struct run *run = run_open(options);
    if (!run)
        return STATUS_TROUBLE;
    prove_operands(run, options->operands, options->passed, settings);
    return run_close(run);
}

int command_prove(int argc, char **argv)
{
    struct prove_settings settings = {0};
    const GOptionEntry entries[] = {
        FULL_OPTION_ENTRY(settings),
        {"machine", 0, 0, G_OPTION_ARG_FILENAME, &settings.machine,
         "Prove for x86_64 (the default) or x86_32", "MODEL"},
        {"smoke", 0, 0, G_OPTION_ARG_NONE, &settings.smoke,
         "Also look for contradictory assumptions and dead code", NULL},
        {"function", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &settings.functions,
         "Prove only this function; may be repeated", "NAME"},
        {"goal", 0, 0, G_OPTION_ARG_FILENAME, &settings.goal,
         "Prove only clauses of this name, or of a kind such as @assigns", "NAME"},
        {"timeout", 0, 0, G_OPTION_ARG_INT, &settings.timeout,
         "Give each goal this long (default: as in proofs/wp.options)", "SECONDS"},
        {"jobs", 0, 0, G_OPTION_ARG_INT, &settings.jobs, "Use N cores (default: all)", "N"},
        TRUST_OPTION_ENTRY(settings),
        NO_CACHE_OPTION_ENTRY(settings),
        G_OPTION_ENTRY_NULL,
    };
    const struct usage usage = {
        .operands = "[NAME... | FILE.c... [-- CPPFLAGS...]]",
        .summary = "Proves built-in allocators, all of them by default, or your own C files and\n"
                   "their ACSL contracts, with Frama-C's WP.\n"
                   "With --function or --goal the result is marked as partial.",
        .entries = entries,
        .takes_passed = true,
    };
    g_auto(Options) options = {0};
    bool usable = options_parse(&options, &usage, argc, argv) &&
                  options_in_range("--jobs", settings.jobs, 0, MOST_JOBS) &&
                  options_in_range("--timeout", settings.timeout, 0, LONGEST_TIMEOUT);
    int status = usable ? prove(&options, &settings) : STATUS_TROUBLE;
    g_strfreev(settings.functions);
    g_free(settings.goal);
    g_free(settings.machine);
    g_free(settings.trust);
    return status;
}
