#include "cli/prove/c_text.h"

#include <string.h>

bool c_text_matches(const char *pattern, const char *text)
{
    return g_regex_match_simple(pattern, text, G_REGEX_RAW, 0);
}

char *c_text_replaced(const char *pattern, const char *text, const char *with)
{
    g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_RAW, 0, NULL);
    return g_regex_replace_literal(regex, text, -1, 0, with, 0, NULL);
}

GStrv c_text_groups(const char *pattern, const char *text)
{
    g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_RAW, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    return g_regex_match(regex, text, 0, &match) ? g_match_info_fetch_all(match) : NULL;
}

GStrv c_text_names(const char *text)
{
    return g_regex_split_simple(
        "(?:\"(?:\\\\.|[^\"\\\\])*\"|'(?:\\\\.|[^'\\\\])*'|\\b\\d\\w*|\\W)+", text, G_REGEX_RAW, 0);
}

/* The next character, past any backslash that joins two lines. */
static const char *unspliced(const char *at, unsigned *lines)
{
    while (*at == '\\' && at[1 + strspn(at + 1, " \t\r")] == '\n') {
        at = strchr(at, '\n') + 1;
        ++*lines;
    }
    return at;
}

/* Moves one line into `line` as the preprocessor sees it: joined, and without comments. */
static const char *read_line(const char *at, GString *line, unsigned *lines)
{
    char inside = 0; /* a quote, or the second character of a comment's opening */
    while (*(at = unspliced(at, lines)) && (*at != '\n' || inside == '*')) {
        char c = *at;
        at = unspliced(at + 1, lines);
        *lines += c == '\n';
        if (inside == '*' || inside == '/') {
            if (inside == '*' && c == '*' && *at == '/') {
                inside = 0;
                at++;
            }
        } else if (!inside && c == '/' && (*at == '*' || *at == '/')) {
            inside = *at++;
            g_string_append_c(line, ' ');
        } else {
            g_string_append_c(line, c);
            if (inside && c == '\\' && *at && *at != '\n')
                g_string_append_c(line, *at++);
            else if (c == inside)
                inside = 0;
            else if (!inside && (c == '"' || c == '\''))
                inside = c;
        }
    }
    return *at ? at + 1 : at;
}

GStrv c_text_lines(const char *text)
{
    g_autoptr(GStrvBuilder) lines = g_strv_builder_new();
    text += g_str_has_prefix(text, "\xEF\xBB\xBF") ? 3 : 0;
    while (*text) {
        g_autoptr(GString) line = g_string_new(NULL);
        unsigned joined = 0;
        text = read_line(text, line, &joined);
        g_autofree char *spaced = c_text_replaced("\\s+", line->str, " ");
        g_strv_builder_add(lines, g_strstrip(spaced));
        while (joined--)
            g_strv_builder_add(lines, "");
    }
    return g_strv_builder_end(lines);
}
