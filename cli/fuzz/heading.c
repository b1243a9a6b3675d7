#include "cli/fuzz/heading.h"

#include <stdlib.h>
#include <string.h>

#include "fuzz/script/text.h"
#include "reports/text.h"

#define EXPECTED "# expected: "
#define SEEN "# seen: "
#define SITE "# site: "
#define FUNCTION "# function: "

static char *one_line(const json_t *finding, const char *key)
{
    return g_strdelimit(text_printable(text_at(finding, key)), "\n", ' ');
}

char *heading_text(const json_t *finding)
{
    g_autofree char *expected = one_line(finding, "expected");
    g_autofree char *seen = one_line(finding, "seen");
    g_autofree char *site = one_line(finding, "site");
    g_autofree char *function = one_line(json_object_get(finding, "location"), "function");
    g_autofree char *where =
        *site ? g_strdup_printf(SITE "%s\n" FUNCTION "%s\n", site, function) : NULL;
    GString *text = g_string_new(NULL);
    g_string_printf(text, "# %s: %s\n" EXPECTED "%s\n" SEEN "%s\n%s", text_at(finding, "rule"),
                    text_at(finding, "summary"), expected, seen, where ? where : "");
    EACH_AT (step, finding, "steps") {
        g_autofree char *call = one_line(step, "text");
        g_autofree char *outcome = one_line(step, "outcome");
        if (json_object_get(step, "interruption"))
            g_string_append_printf(text, "# %s: %s\n", call, outcome);
    }
    return g_string_free(text, FALSE);
}

static char *next_value(struct hp_lines *lines, const char *label)
{
    const char *line = hp_lines_next(lines);
    return line && g_str_has_prefix(line, label) ? g_strdup(line + strlen(label)) : NULL;
}

/* People put comments of their own above it. */
struct heading heading_read(const char *script)
{
    struct heading heading = {0};
    struct hp_error ignored;
    struct hp_lines lines;
    size_t length = 0;
    uint8_t *bytes = hp_read_file(script, &length, &ignored);
    bool is_text = bytes && hp_lines_open(&lines, bytes, length, &ignored);
    const char *title = NULL, *middle = NULL;
    for (const char *line; is_text && !heading.rule && (line = hp_lines_next(&lines));) {
        if (title && g_regex_match_simple("^# [a-z-]+: ", title, G_REGEX_RAW, 0) &&
            g_str_has_prefix(middle, EXPECTED) && g_str_has_prefix(line, SEEN))
            heading = (struct heading){g_strndup(title + 2, strcspn(title + 2, ":")),
                                       g_strdup(line + strlen(SEEN)), NULL, NULL};
        title = middle;
        middle = line;
    }
    heading.site = heading.rule ? next_value(&lines, SITE) : NULL;
    heading.function = heading.site ? next_value(&lines, FUNCTION) : NULL;
    free(bytes);
    return heading;
}

void heading_clear(struct heading *heading)
{
    g_free(heading->rule);
    g_free(heading->seen);
    g_free(heading->site);
    g_free(heading->function);
}
