/* heapproof export: scripts and the harness as one C file for a board. */
#include <string.h>

#include "cli/allocators.h"
#include "cli/board/budget.h"
#include "cli/board/scripts.h"
#include "cli/board/source.h"
#include "cli/commands.h"
#include "cli/paths.h"
#include "cli/progress.h"

#define USUAL_AMOUNT "256K"

/* `--script` with a wildcard leaves all scripts but the first among the operands. */
static bool take_operand(struct export_plan *plan, const char *operand)
{
    if (!*plan->built_in && allocators_has(operand)) {
        plan->built_in = operand;
        return true;
    }
    if (g_str_has_suffix(operand, ".hps"))
        return scripts_add(plan->scripts, operand, operand);
    g_autofree char *listed = allocators_listed();
    complain("export takes one of %s, and not '%s'. Give scripts with --script. Your own allocator "
             "and its adapter are not named here: link them with the file that this writes",
             listed, operand);
    return false;
}

static bool gather(struct export_plan *plan, GStrv paths, GStrv operands)
{
    for (GStrv path = paths; path && *path; path++)
        if (!scripts_add(plan->scripts, *path, *path))
            return false;
    for (GStrv operand = operands; *operand; operand++)
        if (!take_operand(plan, *operand))
            return false;
    if (plan->scripts->len)
        return true;
    if (!*plan->built_in) {
        complain("export needs --script FILE, or the name of a built-in allocator");
        return false;
    }
    g_autofree char *shown = g_build_filename("corpus", plan->built_in, NULL);
    g_autofree char *corpus = g_build_filename(paths_root(), shown, NULL);
    return scripts_add(plan->scripts, corpus, shown);
}

static bool may_replace(const char *path)
{
    g_autofree char *present = NULL;
    if (!g_file_test(path, G_FILE_TEST_EXISTS | G_FILE_TEST_IS_SYMLINK) ||
        (g_file_test(path, G_FILE_TEST_IS_REGULAR) &&
         g_file_get_contents(path, &present, NULL, NULL) && g_str_has_prefix(present, EXPORT_MARK)))
        return true;
    complain("%s is there already and is no export, so it is left as it is", path);
    return false;
}

static int write_export(const struct export_plan *plan, const char *folder)
{
    g_autofree char *path = g_build_filename(folder, EXPORT_FILE, NULL);
    g_autofree char *source = may_replace(path) ? source_for_board(plan) : NULL;
    g_autoptr(GError) error = NULL;
    if (!source)
        return STATUS_TROUBLE;
    g_mkdir_with_parents(folder, 0777);
    if (!g_file_set_contents(path, source, -1, &error)) {
        complain("%s", error->message);
        return STATUS_TROUBLE;
    }
    guint left_out = budget_say_losses(plan);
    say("wrote %s with %u of %u script%s, and a workspace of %" G_GUINT64_FORMAT " bytes", path,
        plan->scripts->len - left_out, plan->scripts->len, plan->scripts->len == 1 ? "" : "s",
        plan->workspace);
    if (!left_out || plan->is_partial)
        return STATUS_PASSED;
    complain("its run cannot pass: raise --flash, give fewer scripts, or add --partial");
    return STATUS_TROUBLE;
}

int command_export(int argc, char **argv)
{
    g_auto(GStrv) paths = NULL;
    g_auto(GStrv) off = NULL;
    g_autofree char *ram = NULL;
    g_autofree char *flash = NULL;
    gboolean partial = FALSE;
    const GOptionEntry entries[] = {
        {"script", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &paths,
         "A script, an engine input or a folder of them; may be repeated (default: NAME's corpus)",
         "FILE"},
        {"ram", 0, 0, G_OPTION_ARG_FILENAME, &ram,
         "What the file's variables may take (default: " USUAL_AMOUNT ")", "SIZE"},
        {"flash", 0, 0, G_OPTION_ARG_FILENAME, &flash,
         "What its code and scripts may take (default: " USUAL_AMOUNT ")", "SIZE"},
        {"partial", 0, 0, G_OPTION_ARG_NONE, &partial,
         "Let the run pass although some scripts are not run", NULL},
        {"off", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &off,
         "Switch off rules, classes of input or operations", "NAME,..."},
        {0}};
    const struct usage usage = {
        .operands = "[NAME] [--script FILE]",
        .summary =
            "Writes " EXPORT_FILE ", by default in the current folder. It runs scripts on a\n"
            "board: on a built-in allocator, or on the adapter that you link it with.\n"
            "'heapproof report' reads what it prints.",
        .entries = entries};
    g_auto(Options) options = {0};
    if (!options_parse(&options, &usage, argc, argv))
        return STATUS_TROUBLE;
    g_autoptr(GPtrArray) scripts = scripts_new();
    g_autofree char *all_off = off ? g_strjoinv(",", off) : g_strdup("");
    struct export_plan plan = {.built_in = "",
                               .ram = ram ? ram : USUAL_AMOUNT,
                               .flash = flash ? flash : USUAL_AMOUNT,
                               .off = all_off,
                               .is_partial = partial,
                               .scripts = scripts};
    if (!gather(&plan, paths, options.operands) || !budget_share_out(&plan))
        return STATUS_TROUBLE;
    return write_export(&plan, options.out ? options.out : "");
}
