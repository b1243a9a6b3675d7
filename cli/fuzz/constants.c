#include "cli/fuzz/constants.h"

#include <string.h>

#include "fuzz/script/dialect.h"

/* The mutator tries everything this small anyway. */
#define SMALLEST_OF_INTEREST 17

static void add_constant(GString *list, guint *count, guint64 bits, const char *digits)
{
    guint64 value = (guint64)g_ascii_strtoll(digits, NULL, 10);
    if (bits < 64)
        value &= (G_GUINT64_CONSTANT(1) << bits) - 1;
    g_autofree char *entry = g_strdup_printf(",%" G_GUINT64_FORMAT ",", value);
    if (value < SMALLEST_OF_INTEREST || *count == HP_MAX_CONSTANTS || strstr(list->str, entry))
        return;
    g_string_append(list, entry + 1);
    ++*count;
}

char *constants_in(const GPtrArray *files)
{
    /* A comparison with a constant, or a case of a switch. */
    g_autoptr(GRegex) pattern = g_regex_new("(?:icmp \\w+|^ +) i(\\d+) (?:%\\S+, )?(-?\\d+)\\b",
                                            G_REGEX_MULTILINE | G_REGEX_RAW, 0, NULL);
    g_autoptr(GString) list = g_string_new(",");
    guint count = 0;
    for (guint at = 0; at < files->len; at++) {
        g_autofree char *text = NULL;
        g_autoptr(GMatchInfo) match = NULL;
        if (!g_file_get_contents(files->pdata[at], &text, NULL, NULL))
            continue;
        for (g_regex_match(pattern, text, 0, &match); g_match_info_matches(match);
             g_match_info_next(match, NULL)) {
            g_autofree char *bits = g_match_info_fetch(match, 1);
            g_autofree char *digits = g_match_info_fetch(match, 2);
            add_constant(list, &count, g_ascii_strtoull(bits, NULL, 10), digits);
        }
    }
    return g_strdup(list->str + 1);
}
