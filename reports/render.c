#include "reports/render.h"

#include <stdio.h>

static int append_chunk(const char *chunk, size_t length, void *out)
{
    g_string_append_len(out, chunk, (gssize)length);
    return 0;
}

static void render_json(GString *out, const json_t *results)
{
    json_dump_callback(results, append_chunk, out, JSON_INDENT(1) | JSON_REAL_PRECISION(9));
    g_string_append_c(out, '\n');
}

static const struct {
    const char *name;
    void (*render)(GString *out, const json_t *results);
} reports[] = {
    {"results.json", render_json},
};

void render_remove(const char *folder)
{
    for (size_t i = 0; i < G_N_ELEMENTS(reports); i++) {
        g_autofree char *path = g_build_filename(folder, reports[i].name, NULL);
        remove(path);
    }
}

bool render_all(json_t *results, const char *folder, GError **error)
{
    enum verdict verdict = results_verdict(results);
    json_object_set_new(results, "verdict", json_string(verdict_name(verdict)));
    for (size_t i = 0; i < G_N_ELEMENTS(reports); i++) {
        g_autoptr(GString) text = g_string_new(NULL);
        reports[i].render(text, results);
        g_autofree char *path = g_build_filename(folder, reports[i].name, NULL);
        if (!g_file_set_contents(path, text->str, (gssize)text->len, error)) {
            if (verdict == VERDICT_PASSED)
                render_remove(folder);
            return false;
        }
    }
    return true;
}
