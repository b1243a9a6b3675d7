/* heapproof init: writes an adapter to start from. */
#include "cli/commands.h"
#include "cli/options.h"
#include "cli/paths.h"
#include "cli/progress.h"

/* The first is the default. Each has a file in fuzz/template/. */
static const char *const shapes[] = {"heap",    "arena", "stack", "ring", "pool",
                                     "growing", "range", "c++",   NULL};

int command_init(int argc, char **argv)
{
    g_autofree char *shape = NULL;
    g_autofree char *listed = g_strjoinv(", ", (char **)shapes);
    g_autofree char *help = g_strconcat("The kind of allocator: ", listed, NULL);
    const GOptionEntry entries[] = {{"shape", 0, 0, G_OPTION_ARG_FILENAME, &shape, help, "NAME"},
                                    G_OPTION_ENTRY_NULL};
    const struct usage usage = {
        .operands = "[FILE]",
        .summary = "Writes a commented adapter, by default adapter.c in the current folder.",
        .entries = entries};
    g_auto(Options) options = {0};
    if (!options_parse(&options, &usage, argc, argv))
        return STATUS_TROUBLE;
    if (g_strv_length(options.operands) > 1) {
        complain("init writes one file");
        return STATUS_TROUBLE;
    }
    if (shape && !g_strv_contains(shapes, shape)) {
        complain("unknown shape '%s'; the shapes are: %s", shape, listed);
        return STATUS_TROUBLE;
    }
    const char *suffix = g_strcmp0(shape, "c++") == 0 ? "cpp" : "c";
    g_autofree char *usual = g_strconcat("adapter.", suffix, NULL);
    const char *name = options.operands[0] ? options.operands[0] : usual;
    g_autofree char *path = g_build_filename(options.out ? options.out : "", name, NULL);
    g_autofree char *folder = g_path_get_dirname(path);
    g_autofree char *template =
        g_strdup_printf("%s/fuzz/template/%s.%s", paths_root(), shape ? shape : shapes[0], suffix);
    g_autofree char *text = NULL;
    g_autoptr(GError) error = NULL;
    if (g_file_test(path, G_FILE_TEST_EXISTS | G_FILE_TEST_IS_SYMLINK)) {
        complain("%s is there already, and is left as it is", path);
        return STATUS_TROUBLE;
    }
    g_mkdir_with_parents(folder, 0777);
    if (!g_file_get_contents(template, &text, NULL, &error) ||
        !g_file_set_contents(path, text, -1, &error)) {
        complain("%s", error->message);
        return STATUS_TROUBLE;
    }
    say("wrote %s: put your allocator's calls in it, then run 'heapproof fuzz my_heap.%s %s'", path,
        suffix, path);
    return STATUS_PASSED;
}
