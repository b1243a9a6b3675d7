#include "cli/board/statics.h"

#include <string.h>

#include "reports/text.h"

/* A function or a variable, after `static` or a macro for it; a variable after its structure; a tag. */
#define DECLARATION                                                                                \
    "^(?|(?:static|[A-Z]+_[A-Z]+) [^=(;[{]*?(\\w+) ?[=(;[]"                                        \
    "|} \\**(\\w+)"                                                                                \
    "|(?:static )?struct (\\w+) {)"
#define NO_COMMENT_OR_STRING                                                                       \
    "(?:/\\*(?s:.*?)\\*/|//.*|'\"'|\"(?:\\\\.|[^\"\\\\\\n])*\")(*SKIP)(*F)|"
#define NO_MEMBER "(?<![.\\w])(?<!->)"

static GHashTable *names_declared(const char *text)
{
    GHashTable *names = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GRegex) regex = g_regex_new(DECLARATION, G_REGEX_MULTILINE | G_REGEX_RAW, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    for (g_regex_match(regex, text, 0, &match); g_match_info_matches(match);
         g_match_info_next(match, NULL))
        g_hash_table_add(names, g_match_info_fetch(match, 1));
    return names;
}

void statics_keep_apart(char **text, const char *file, GHashTable *taken)
{
    g_autoptr(GHashTable) names = names_declared(*text);
    g_autofree char *base = g_path_get_basename(file);
    g_autofree char *renamed = g_strdup_printf("%.*s_\\0", (int)strcspn(base, "."), base);
    g_autofree const char **all = (const char **)g_hash_table_get_keys_as_array(names, NULL);
    for (const char **name = all; *name; name++) {
        g_autofree char *use = g_strconcat(NO_COMMENT_OR_STRING NO_MEMBER, *name, "\\b", NULL);
        if (!g_hash_table_add(taken, g_strdup(*name)) && g_str_has_suffix(file, ".c"))
            text_replace(text, use, renamed);
    }
}
