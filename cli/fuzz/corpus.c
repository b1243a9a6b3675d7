/* heapproof corpus: merges inputs, and keeps the fewest that reach all that they reach. */
#include <glib/gstdio.h>
#include <string.h>

#include "cli/commands.h"
#include "cli/fuzz/announce.h"
#include "cli/fuzz/known.h"
#include "cli/fuzz/open.h"
#include "cli/fuzz/replay.h"
#include "cli/fuzz/store.h"
#include "cli/progress.h"
#include "fuzz/protocol.h"
#include "fuzz/script/script.h"

struct request {
    struct target_options target;
    GStrv from;
    GStrv known;
    char *into;
    gboolean smallest;
    gboolean scripts;
};

static bool minimise(const struct target *target, const char *all, const char *kept, bool smallest)
{
    /* libFuzzer starts itself again through a shell, so it is given plain relative names only. */
    g_autofree char *program = g_strconcat("./", target_program_name(FLAVOUR_LIBFUZZER), NULL);
    g_autoptr(Process) merge = process_new(program, NULL);
    target_set_environment(target, merge);
    merge->directory = g_strdup(target->work);
    process_add(merge, "-set_cover_merge=1", "-merge_control_file=merge", "-close_fd_mask=3",
                smallest ? "-use_counters=0" : "-use_counters=1", NULL);
    process_add_printf(merge, "-max_len=%d", HP_MAX_INPUT_BYTES);
    process_add(merge, kept, all, NULL);
    if (process_run(merge))
        return true;
    run_error(target->run, "libFuzzer could not minimise the corpus:\n%s", merge->output->str);
    return false;
}

static char *as_script(const struct target *target, const char *file)
{
    struct hp_program program = {0};
    struct hp_error ignored;
    hp_load(&target->dialect, file, &program, &ignored);
    char *text = hp_script_text(&target->dialect, &program);
    hp_program_free(&program);
    return text;
}

/* Writes the new files before it removes any, and removes only those that it would have named. */
static bool replace(const struct target *target, const char *kept, const char *into, bool scripts)
{
    g_auto(GStrv) earlier = store_files(into);
    g_auto(GStrv) files = store_files(kept);
    g_autoptr(GHashTable) written = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (GStrv file = files; *file; file++) {
        g_autofree char *contents = NULL;
        gsize length = 0;
        g_autoptr(GError) error = NULL;
        if (scripts)
            length = strlen(contents = as_script(target, *file));
        else
            g_file_get_contents(*file, &contents, &length, &error);
        g_autofree char *name = g_strconcat(strrchr(*file, '/') + 1, scripts ? ".hps" : "", NULL);
        char *path = g_build_filename(into, name, NULL);
        g_hash_table_add(written, path);
        if (error || !g_file_set_contents(path, contents, (gssize)length, &error)) {
            run_error(target->run, "%s", error->message);
            return false;
        }
    }
    for (GStrv file = earlier; *file; file++)
        if (store_is_named_by_contents(*file) && !g_hash_table_contains(written, *file))
            g_unlink(*file);
    return true;
}

static void merge(struct target *target, const struct request *request)
{
    g_autofree char *own = target_out_folder(target, "corpus");
    g_autofree char *all = target_empty_folder(target, "all");
    g_autofree char *kept = target_empty_folder(target, "kept");
    const char *into = request->into ? request->into : own;
    g_mkdir_with_parents(into, 0777);
    store_drop_partial(own);
    if (!known_accept(target, request->known) || announce_count(target) ||
        !store_add_seeds(target, all, into) ||
        (request->into && !store_add_seeds(target, all, own)))
        return;
    for (GStrv path = request->from; path && *path; path++)
        if (!store_add_seeds(target, all, *path))
            return;
    /* The minimiser would drop an input that fails, and say nothing. */
    if (!replay_path(target, all, (struct replay_options){.shrink = TRUE}) ||
        !minimise(target, "all", "kept", request->smallest))
        return;
    g_auto(GStrv) before = store_files(all);
    g_auto(GStrv) after = store_files(kept);
    if (!after[0])
        run_error(target->run, "no input reaches the allocator; %s is left as it is", into);
    else if (replace(target, kept, into, request->scripts))
        say("%s: %u inputs kept of %u", into, g_strv_length(after), g_strv_length(before));
}

int command_corpus(int argc, char **argv)
{
    struct request request = {0};
    const GOptionEntry entries[] = {
        {"from", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &request.from,
         "A further script, input or folder of them; it is only read", "PATH"},
        {"into", 0, 0, G_OPTION_ARG_FILENAME, &request.into,
         "The corpus to add to and minimise (default: the output folder's)", "DIR"},
        {"smallest", 0, 0, G_OPTION_ARG_NONE, &request.smallest,
         "Keep what reaches each edge, without regard to how often", NULL},
        {"scripts", 0, 0, G_OPTION_ARG_NONE, &request.scripts, "Write the inputs as scripts", NULL},
        KNOWN_OPTION_ENTRY(request.known),
        TARGET_OPTION_ENTRIES(request.target),
        {0}};
    const struct usage usage = {
        .operands = "TARGET [-- CFLAGS...]",
        .summary = "Merges the output folder's corpus with others, and minimises the result.\n"
                   "Files that you have named yourself are never removed.",
        .entries = entries,
        .takes_passed = true};
    g_auto(Options) options = {0};
    struct run *run = options_parse(&options, &usage, argc, argv)
                          ? run_open_beside(&options, "minimised", true)
                          : NULL;
    if (run && request.target.bits == 32) {
        run_misuse(run, "a corpus serves both widths: minimise it without --bits 32");
    } else if (run) {
        g_autoptr(Target) target = target_open(run, options.operands, options.passed,
                                               &request.target, 1U << FLAVOUR_LIBFUZZER);
        if (target) {
            merge(target, &request);
            announce_findings(target);
        }
    }
    g_strfreev(request.from);
    g_strfreev(request.known);
    g_strfreev(request.target.off);
    g_free(request.into);
    return run ? run_close(run) : STATUS_TROUBLE;
}
