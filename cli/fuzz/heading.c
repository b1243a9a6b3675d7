#include "cli/fuzz/heading.h"

#include <stdlib.h>
#include <string.h>

#include "fuzz/script/text.h"
#include "reports/text.h"

#define EXPECTED "# expected: "
#define SEEN "# seen: "

static char *one_line(const json_t *finding, const char *key)
{
    return g_strdelimit(text_printable(text_at(finding, key)), "\n", ' ');
}

char *heading_text(const json_t *finding)
{
    g_autofree char *expected = one_line(finding, "expected");
    g_autofree char *seen = one_line(finding, "seen");
    return g_strdup_printf("# %s: %s\n" EXPECTED "%s\n" SEEN "%s\n", text_at(finding, "rule"),
                           text_at(finding, "summary"), expected, seen);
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
                                       g_strdup(line + strlen(SEEN))};
        title = middle;
        middle = line;
    }
    free(bytes);
    return heading;
}

void heading_clear(struct heading *heading)
{
    g_free(heading->rule);
    g_free(heading->seen);
}
