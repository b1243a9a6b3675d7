#include "reports/text.h"

#include <stdbool.h>
#include <string.h>

static bool is_hidden(gunichar c)
{
    bool reorders = (c >= 0x202a && c <= 0x202e) || (c >= 0x2066 && c <= 0x2069);
    bool not_in_xml = c == 0xfffe || c == 0xffff;
    return (g_unichar_iscntrl(c) && c != '\n' && c != '\t') || reorders || not_in_xml;
}

char *text_printable(const char *bytes)
{
    GString *text = g_string_new(NULL);
    while (*bytes) {
        gunichar c = g_utf8_get_char_validated(bytes, -1);
        if (!g_unichar_validate(c)) {
            g_string_append_printf(text, "\\x%02x", (unsigned char)*bytes++);
            continue;
        }
        if (is_hidden(c))
            g_string_append_printf(text, c < 0x80 ? "\\x%02x" : "\\u%04x", c);
        else
            g_string_append_unichar(text, c);
        bytes = g_utf8_next_char(bytes);
    }
    return g_string_free(text, FALSE);
}

char *text_command(const char *const *words)
{
    static const char plain[] = G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_-+=/.,:@%";
    GString *line = g_string_new(NULL);
    for (; *words; words++) {
        bool is_plain = **words && strspn(*words, plain) == strlen(*words);
        g_autofree char *word = is_plain ? g_strdup(*words) : g_shell_quote(*words);
        g_string_append_printf(line, "%s%s", line->len ? " " : "", word);
    }
    return g_string_free(line, FALSE);
}

void markup(GString *out, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_markup_vprintf_escaped(format, arguments);
    va_end(arguments);
    g_string_append(out, text);
}

char *text_gist(const char *message)
{
    g_autoptr(GRegex) number = g_regex_new("-?\\w*\\d\\w*", G_REGEX_RAW, 0, NULL);
    return g_regex_replace_literal(number, message, -1, 0, "", 0, NULL);
}

void text_replace(char **text, const char *pattern, const char *replacement)
{
    g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_MULTILINE | G_REGEX_RAW, 0, NULL);
    g_autofree char *before = *text;
    *text = g_regex_replace(regex, before, -1, 0, replacement, 0, NULL);
}
