#include "cli/prove/cppflags.h"

#include <string.h>

#include "cli/paths.h"

static const char no_matter[] = "^(-(O|g|l|L|Wl,|W(?![ap],)|w$|pedantic|pthread$|std=(c|gnu)\\d)|"
                                "[^-@].*\\.(a|o|so[.\\d]*)$)";

static const char *kind_of(const char *flag)
{
    static const char *const kinds[] = {"-D", "-U", "-I", "-isystem", "-iquote", "-include"};
    for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++)
        if (g_str_has_prefix(flag, kinds[i]))
            return kinds[i];
    return NULL;
}

static void add_flag(GStrvBuilder *chosen, const char *kind, const char *value)
{
    bool is_macro = kind[1] == 'D' || kind[1] == 'U';
    g_autofree char *whole = is_macro ? g_strdup(value) : g_canonicalize_filename(value, NULL);
    g_autofree char *built_in = g_build_filename(paths_root(), "alloc", NULL);
    /* A system header would escape the guards; and the workspace has its own copy of alloc/. */
    g_autofree char *flag = g_strconcat(strcmp(kind, "-isystem") == 0 ? "-I" : kind, whole, NULL);
    if (is_macro || strcmp(whole, built_in) != 0)
        g_strv_builder_add(chosen, flag);
}

GStrv cppflags_choose(struct run *run, GStrv given)
{
    g_autoptr(GStrvBuilder) chosen = g_strv_builder_new();
    for (; *given; given++) {
        const char *flag = *given, *kind = kind_of(flag);
        if (!kind && g_regex_match_simple(no_matter, flag, G_REGEX_RAW, 0))
            continue;
        const char *value = !kind ? NULL : flag[strlen(kind)] ? flag + strlen(kind) : *++given;
        if (!kind)
            run_misuse(run,
                       "%s: a proof cannot take this into account; after `--` it takes -D, -U, -I "
                       "and -include, and --machine sets the sizes of types",
                       flag);
        else if (!value)
            run_misuse(run, "%s needs a value", flag);
        else if (g_str_has_prefix(value, "__FRAMAC__") || g_str_has_prefix(value, "__FC_"))
            run_misuse(run, "%s%s: that macro is Frama-C's to define", kind, value);
        else {
            add_flag(chosen, kind, value);
            continue;
        }
        return NULL;
    }
    return g_strv_builder_end(chosen);
}

GStrv cppflags_macros(GStrv chosen)
{
    g_autoptr(GStrvBuilder) macros = g_strv_builder_new();
    for (; *chosen; chosen++) {
        g_autofree char *name = g_strndup(*chosen + 2, strcspn(*chosen + 2, "=("));
        if (g_str_has_prefix(*chosen, "-D") || g_str_has_prefix(*chosen, "-U"))
            g_strv_builder_add(macros, name);
    }
    return g_strv_builder_end(macros);
}

char *cppflags_as_file(GStrv chosen)
{
    GString *text = g_string_new(NULL);
    for (; *chosen; chosen++) {
        for (const char *at = *chosen; *at; at++)
            g_string_append_printf(text, "%s%c", g_ascii_isalnum(*at) ? "" : "\\", *at);
        g_string_append_c(text, '\n');
    }
    return g_string_free(text, FALSE);
}
