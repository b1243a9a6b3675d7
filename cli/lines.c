#include "cli/lines.h"

#include "cli/paths.h"

static void free_line(void *data)
{
    struct line *line = data;
    g_free(line->text);
    g_strfreev(line->words);
    g_free(line);
}

GPtrArray *lines_read(const char *file, GError **error)
{
    g_autofree char *path = g_canonicalize_filename(file, paths_root());
    g_autofree char *contents = NULL;
    if (!g_file_get_contents(path, &contents, NULL, error))
        return NULL;
    g_auto(GStrv) texts = g_strsplit(contents, "\n", -1);
    GPtrArray *lines = g_ptr_array_new_with_free_func(free_line);
    for (unsigned i = 0; texts[i]; i++) {
        const char *text = g_strstrip(texts[i]);
        if (!*text || *text == '#')
            continue;
        struct line *line = g_new(struct line, 1);
        *line = (struct line){i + 1, g_strdup(text),
                              g_regex_split_simple("[ \t]+", text, G_REGEX_RAW, 0)};
        g_ptr_array_add(lines, line);
    }
    return lines;
}
