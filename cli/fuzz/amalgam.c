#include "cli/fuzz/amalgam.h"

#include <string.h>

#include "cli/paths.h"

#define INCLUDE "#include \""

GStrv amalgam_portable_sources(void)
{
    static const char *const folders[] = {"core", "rules", "operations"};
    g_autoptr(GStrvBuilder) all = g_strv_builder_new();
    for (size_t at = 0; at < G_N_ELEMENTS(folders); at++) {
        g_auto(GStrv) sources = paths_matching("fuzz/harness/%s/*.c", folders[at]);
        g_strv_builder_addv(all, (const char **)sources);
    }
    return g_strv_builder_end(all);
}

bool amalgam_append(GString *text, const char *name, GHashTable *seen)
{
    return amalgam_append_with(text, name, seen, NULL, NULL);
}

/* NOLINTNEXTLINE(misc-no-recursion): as deep as the includes */
bool amalgam_append_with(GString *text, const char *name, GHashTable *seen,
                         void (*edit)(char **contents, const char *name, void *context),
                         void *context)
{
    g_autofree char *path = g_build_filename(paths_root(), name, NULL);
    g_autofree char *contents = NULL;
    /* A table is read anew for each thing that is made from it. */
    if (!g_str_has_suffix(name, ".def") && !g_hash_table_add(seen, g_strdup(name)))
        return true;
    if (!g_file_get_contents(path, &contents, NULL, NULL))
        return false;
    if (edit)
        edit(&contents, name, context);
    if (g_str_has_suffix(name, ".c"))
        g_string_append_printf(text, "\n// ---- %s\n", name);
    for (char *rest = contents; rest && *rest;) {
        char *line = strsep(&rest, "\n");
        if (!g_str_has_prefix(line, INCLUDE))
            g_string_append_printf(text, "%s\n", line);
        else if (!amalgam_append_with(text, g_strdelimit(line + strlen(INCLUDE), "\"", '\0'), seen,
                                      edit, context))
            return false;
    }
    return true;
}
