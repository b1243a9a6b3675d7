/* heapproof verify: the whole job, for the built-in allocators. */
#include "cli/allocators.h"
#include "cli/commands.h"
#include "cli/fuzz/fuzz.h"
#include "cli/process.h"
#include "cli/prove/prove.h"

enum {
    DEFAULT_SECONDS = 10
};

int command_verify(int argc, char **argv)
{
    struct prove_settings settings = {0};
    int seconds = DEFAULT_SECONDS;
    const GOptionEntry entries[] = {
        {"full", 0, 0, G_OPTION_ARG_NONE, &settings.full,
         "Prove for both machine models, and run the smoke tests", NULL},
        {"time", 0, 0, G_OPTION_ARG_INT, &seconds,
         "Fuzz this long with each allocator and engine (default: 10)", "SECONDS"},
        {"no-cache", 0, 0, G_OPTION_ARG_NONE, &settings.no_cache, "Prove again what the cache has",
         NULL},
        G_OPTION_ENTRY_NULL,
    };
    const struct usage usage = {
        .operands = "[NAME...]",
        .summary = "Proves built-in allocators, all of them by default, fuzzes them with\n"
                   "libFuzzer and AFL++, and writes the reports.",
        .entries = entries,
    };
    g_auto(Options) options = {0};
    if (!options_parse(&options, &usage, argc, argv) ||
        !options_in_range("--time", seconds, 1, G_MAXINT))
        return STATUS_TROUBLE;
    struct run *run = run_open(&options);
    if (!run)
        return STATUS_TROUBLE;
    g_auto(GStrv) names = allocators_choose(run, options.operands);
    if (names) {
        prove_allocators(run, names, &settings);
        run_checkpoint(run);
    }
    for (GStrv name = names; name && *name && !process_interrupted(); name++)
        fuzz_verify(run, *name, (unsigned)seconds);
    return run_close(run);
}
