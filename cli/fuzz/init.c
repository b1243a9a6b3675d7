/* heapproof init: writes an adapter to start from. */
#include "cli/commands.h"
#include "cli/options.h"
#include "cli/paths.h"
#include "cli/progress.h"

int command_init(int argc, char **argv)
{
    const struct usage usage = {
        .operands = "[FILE]",
        .summary = "Writes a commented adapter, by default adapter.c in the current folder."};
    g_auto(Options) options = {0};
    if (!options_parse(&options, &usage, argc, argv))
        return STATUS_TROUBLE;
    if (g_strv_length(options.operands) > 1) {
        complain("init writes one file");
        return STATUS_TROUBLE;
    }
    const char *name = options.operands[0] ? options.operands[0] : "adapter.c";
    g_autofree char *path = g_build_filename(options.out ? options.out : "", name, NULL);
    g_autofree char *folder = g_path_get_dirname(path);
    g_autofree char *template = g_build_filename(paths_root(), "fuzz/template/adapter.c", NULL);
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
    say("wrote %s: put your allocator's calls in it, then run 'heapproof fuzz my_heap.c %s'", path,
        path);
    return STATUS_PASSED;
}
