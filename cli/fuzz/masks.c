#include "cli/fuzz/masks.h"

#include <glib.h>

/* What may stand between a name and an operator while the address is still a constant. */
#define SUFFIXES "(?:[\\s)]|\\[[^]a-z]*\\]|\\.\\s*\\w+|[-+][\\s(]*\\d\\w*)*+"
#define CAST "(?:\\([\\w\\s:*]+\\)|\\w+_cast\\s*<[^<>;]*>|[\\w:]+_t\\b)"
#define MASK_AFTER "\\b(?:%s)\\b" SUFFIXES "&(?!&)"
#define MASK_BEFORE "[\\w)]\\s*&[\\s(]*" CAST "(?:" CAST "|[\\s(&]|\\w*::)*+(?:%s)\\b"
#define BUILTIN "__builtin_(?:is_aligned|align_up|align_down)[^;,]*\\b(?:%s)\\b"
#define TEMPLATE_ARGUMENT "\\w<(?:[^;<>(){}]*,)?[\\s&]*(?:%s)\\s*[,>]"

/* A constant or a reference that is set to one of the names stands for it. */
#define SYNONYM                                                                                    \
    "(?:\\bconstexpr\\b[^;={(]*?|\\bconst\\s+(?:auto\\s+)?|&\\s*)\\b(\\w+)(?:\\)\\[[^]]*\\])?\\s*" \
    "(?:=|\\{(?=[^;]*\\}))[^;]*?\\b(?:%s)\\b"

static void add_synonyms(GString *names, const char *source)
{
    for (gsize known = 0; known < names->len;) {
        known = names->len;
        g_autofree char *pattern = g_strdup_printf(SYNONYM, names->str);
        g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_RAW, 0, NULL);
        g_autoptr(GMatchInfo) match = NULL;
        for (g_regex_match(regex, source, 0, &match); g_match_info_matches(match);
             g_match_info_next(match, NULL)) {
            g_autofree char *synonym = g_match_info_fetch(match, 1);
            g_auto(GStrv) listed = g_strsplit(names->str, "|", 0);
            if (!g_strv_contains((const char *const *)listed, synonym))
                g_string_append_printf(names, "|%s", synonym);
        }
    }
}

bool masks_address_of(const char *source, const char *name)
{
    /* The expansion of a system header's macro is broken up by line markers. */
    g_autoptr(GRegex) marker = g_regex_new("^#.*", G_REGEX_RAW | G_REGEX_MULTILINE, 0, NULL);
    g_autofree char *code = g_regex_replace_literal(marker, source, -1, 0, "", 0, NULL);
    g_autofree char *escaped = g_regex_escape_string(name, -1);
    g_autoptr(GString) names = g_string_new(escaped);
    add_synonyms(names, code);
    g_autofree char *pattern =
        g_strdup_printf(MASK_AFTER "|" MASK_BEFORE "|" BUILTIN "|" TEMPLATE_ARGUMENT, names->str,
                        names->str, names->str, names->str);
    return g_regex_match_simple(pattern, code, G_REGEX_RAW, 0);
}
