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
    gint64 seed = fuzz_any_seed();
    const GOptionEntry entries[] = {
        FULL_OPTION_ENTRY(settings),
        {"time", 0, 0, G_OPTION_ARG_INT, &seconds,
         "Fuzz this long with each allocator and engine (default: 10)", "SECONDS"},
        SEED_OPTION_ENTRY(seed),
        NO_CACHE_OPTION_ENTRY(settings),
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
        !options_in_range("--time", seconds, 1, FUZZ_MOST_SECONDS) ||
        !options_in_range("--seed", seed, 0, G_MAXUINT32))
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
        fuzz_verify(run, *name, (unsigned)seconds, (guint32)seed);
    return run_close(run);
}
