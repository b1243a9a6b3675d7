#include "reports/render.h"

#include <stdio.h>

#include "reports/formats.h"
#include "reports/text.h"

const struct report_file report_files[] = {
    {"results.json", render_json, true, "\"heapproof\":"},
    {"index.html", render_html, false, "<title>heapproof"},
    {"junit.xml", render_junit, false, "<testsuites name=\"heapproof\">"},
    {"results.sarif", render_sarif, true, "\"heapproof\""},
    {"summary.md", render_summary, false, "# heapproof: "},
    {NULL, NULL, false, NULL},
};

static int append_chunk(const char *chunk, size_t length, void *out)
{
    g_string_append_len(out, chunk, (gssize)length);
    return 0;
}

void render_json(GString *out, const json_t *value)
{
    json_dump_callback(value, append_chunk, out, JSON_INDENT(1) | JSON_REAL_PRECISION(9));
    g_string_append_c(out, '\n');
}

/* NOLINTNEXTLINE(misc-no-recursion): Jansson limits the depth of what it reads */
static json_t *printable_copy(json_t *value)
{
    if (json_is_string(value)) {
        g_autofree char *text = text_printable(json_string_value(value));
        return json_string(text);
    }
    if (json_is_array(value)) {
        json_t *copy = json_array();
        EACH (item, value)
            json_array_append_new(copy, printable_copy(item));
        return copy;
    }
    if (!json_is_object(value))
        return json_incref(value);
    json_t *copy = json_object(), *member = NULL;
    const char *key = NULL;
    json_object_foreach (value, key, member) {
        g_autofree char *name = text_printable(key);
        json_object_set_new(copy, name, printable_copy(member));
    }
    return copy;
}

GPtrArray *render_texts(json_t *results)
{
    json_object_set_new(results, "verdict", json_string(verdict_name(results_verdict(results))));
    json_auto_t *printable = printable_copy(results);
    GPtrArray *texts = g_ptr_array_new_with_free_func(g_free);
    for (const struct report_file *file = report_files; file->name; file++) {
        GString *text = g_string_new(NULL);
        file->render(text, file->is_json ? results : printable);
        g_ptr_array_add(texts, g_string_free(text, FALSE));
    }
    return texts;
}

void render_remove(const char *folder)
{
    for (const struct report_file *file = report_files; file->name; file++) {
        g_autofree char *path = g_build_filename(folder, file->name, NULL);
        remove(path);
    }
}

bool render_all(json_t *results, const char *folder, GError **error)
{
    g_autoptr(GPtrArray) texts = render_texts(results);
    for (guint i = 0; i < texts->len; i++) {
        g_autofree char *path = g_build_filename(folder, report_files[i].name, NULL);
        if (!g_file_set_contents(path, texts->pdata[i], -1, error)) {
            if (results_verdict(results) == VERDICT_PASSED)
                render_remove(folder);
            return false;
        }
    }
    return true;
}
