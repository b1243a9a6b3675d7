/* heapproof copy: a built-in allocator as one C file and one header, without its annotations. */
#include <string.h>

#include "cli/allocators.h"
#include "cli/commands.h"
#include "cli/contracts.h"
#include "cli/paths.h"
#include "cli/progress.h"
#include "reports/results.h"
#include "reports/text.h"

#define INCLUDE "#include \""

/* NULL after a complaint. */
static char *plain_text(const char *name)
{
    g_autofree char *path = g_build_filename(paths_root(), "alloc", name, NULL);
    g_autoptr(GError) error = NULL;
    char *text = NULL;
    if (!g_file_get_contents(path, &text, NULL, &error)) {
        complain("%s", error->message);
        return NULL;
    }
    contracts_remove(&text);
    return text;
}

/* Each file keeps its include guard, so two copies can share a program. */
/* NOLINTNEXTLINE(misc-no-recursion): as deep as the includes, each of which is seen once */
static bool append_file(GString *out, const char *name, GHashTable *seen)
{
    if (!g_hash_table_add(seen, g_strdup(name)))
        return true;
    g_autofree char *text = plain_text(name);
    g_auto(GStrv) lines = g_strsplit(text ? text : "", "\n", 0);
    g_string_append_c(out, '\n');
    for (GStrv line = lines; *line; line++) {
        if (!g_str_has_prefix(*line, INCLUDE)) {
            g_string_append_printf(out, "%s\n", *line);
            continue;
        }
        const char *start = *line + strlen(INCLUDE);
        g_autofree char *included = g_strndup(start, strcspn(start, "\""));
        if (!append_file(out, included, seen))
            return false;
    }
    return text;
}

/* Joins the file with that suffix of each source. NULL after a complaint. */
static char *joined(GStrv sources, char suffix, const char *start, GHashTable *seen)
{
    g_autoptr(GString) out = g_string_new("/* From heapproof " HEAPPROOF_VERSION
                                          ", under the MIT licence. `heapproof copy` has joined "
                                          "the proved\n * sources and left out their contracts, "
                                          "which are in its folder alloc/. */\n");
    g_string_append(out, start);
    for (GStrv source = sources; *source; source++) {
        g_autofree char *name = g_path_get_basename(*source);
        name[strlen(name) - 1] = suffix;
        if (!append_file(out, name, seen))
            return NULL;
    }
    char *text = g_strconcat(g_strchomp(out->str), "\n", NULL);
    text_replace(&text, "\\n{3,}", "\n\n");
    return text;
}

/* A file that differs may have been edited. */
static bool may_write(const char *path, const char *text)
{
    g_autofree char *present = NULL;
    if (!g_file_test(path, G_FILE_TEST_EXISTS | G_FILE_TEST_IS_SYMLINK) ||
        (g_file_get_contents(path, &present, NULL, NULL) && strcmp(present, text) == 0))
        return true;
    complain("%s is there already, and is left as it is", path);
    return false;
}

static bool copy_allocator(const char *name, const char *folder)
{
    g_auto(GStrv) sources = paths_matching("alloc/%s_*.c", name);
    g_autofree char *source_name = g_path_get_basename(sources[0] ? sources[0] : name);
    g_autofree char *header_name =
        g_strdup_printf("%.*sh", (int)strlen(source_name) - 1, source_name);
    g_autofree char *include = g_strdup_printf(INCLUDE "%s\"\n", header_name);
    g_autofree char *source_path = g_build_filename(folder, source_name, NULL);
    g_autofree char *header_path = g_build_filename(folder, header_name, NULL);
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autofree char *header = sources[0] ? joined(sources, 'h', "", seen) : NULL;
    g_autofree char *source = header ? joined(sources, 'c', include, seen) : NULL;
    g_autoptr(GError) error = NULL;
    if (!sources[0])
        complain("%s has no sources under %s", name, paths_root());
    if (!source || !may_write(header_path, header) || !may_write(source_path, source))
        return false;
    g_mkdir_with_parents(folder, 0777);
    if (!g_file_set_contents(header_path, header, -1, &error) ||
        !g_file_set_contents(source_path, source, -1, &error)) {
        complain("%s", error->message);
        return false;
    }
    say("wrote %s and %s", source_path, header_path);
    return true;
}

int command_copy(int argc, char **argv)
{
    const struct usage usage = {
        .operands = "NAME",
        .summary = "Writes a built-in allocator as one C file and one header, by default in the\n"
                   "current folder."};
    g_auto(Options) options = {0};
    if (!options_parse(&options, &usage, argc, argv))
        return STATUS_TROUBLE;
    if (g_strv_length(options.operands) != 1 || !allocators_has(options.operands[0])) {
        g_autofree char *listed = allocators_listed();
        complain("copy takes the name of one built-in allocator: %s", listed);
        return STATUS_TROUBLE;
    }
    return copy_allocator(options.operands[0], options.out ? options.out : "") ? STATUS_PASSED
                                                                               : STATUS_TROUBLE;
}
