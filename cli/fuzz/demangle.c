#include "cli/fuzz/demangle.h"

#include "cli/process.h"

#define FILTER_SECONDS 10

static gboolean spell_out(const GMatchInfo *match, GString *result, void *spellings)
{
    g_autofree char *symbol = g_match_info_fetch(match, 0);
    if (!g_hash_table_contains(spellings, symbol)) {
        g_autoptr(Process) filter = process_new("c++filt", symbol, NULL);
        filter->limit = FILTER_SECONDS;
        const char *spelling = process_run(filter) ? g_strchomp(filter->output->str) : symbol;
        g_hash_table_insert(spellings, g_strdup(symbol), g_strdup(spelling));
    }
    g_string_append(result, g_hash_table_lookup(spellings, symbol));
    return FALSE;
}

char *demangle(const char *text)
{
    g_autoptr(GRegex) mangled = g_regex_new("(?<![\\w.])_Z\\w+", G_REGEX_RAW, 0, NULL);
    g_autoptr(GHashTable) spellings =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    return g_regex_replace_eval(mangled, text, -1, 0, 0, spell_out, spellings, NULL);
}
