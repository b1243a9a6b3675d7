/* index.html: the verdict, then what it rests on, from the most to the least urgent. */
#include <string.h>

#include "reports/describe.h"
#include "reports/gaps.h"
#include "reports/html/html.h"
#include "reports/matrix.h"

static const char *tone_of(const char *status)
{
    static const char *const tones[][2] = {
        {"passed", "good"},    {"proved", "good"},        {"mended", "good"},
        {"new proof", "good"}, {"more coverage", "good"}, {"fuzzed", "info"},
        {"replayed", "info"},  {"failed", "bad"},         {"new finding", "bad"},
        {"lost proof", "bad"}, {"lost coverage", "bad"},  {"not checked", "plain"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(tones); i++)
        if (strcmp(status, tones[i][0]) == 0)
            return tones[i][1];
    return "warn";
}

void html_badge(GString *out, const char *status)
{
    markup(out, "<span class=\"badge %s\">%s</span>", tone_of(status), status);
}

void html_command(GString *out, const json_t *words)
{
    g_autofree char *command = describe_command(words);
    if (*command)
        markup(out, "<pre class=\"command\">%s</pre>\n", command);
}

void html_words(GString *out, const json_t *words)
{
    EACH (word, words)
        markup(out, "%s%s", word_index ? ", " : "", text_of(word));
}

static void add_matrix(GString *out, const json_t *results)
{
    g_autoptr(GPtrArray) rows = matrix_rows(results);
    if (rows->len == 0)
        return;
    markup(out, "<h2>What holds</h2>\n<table id=\"matrix\"><thead><tr><th>allocator</th>");
    for (const char *const *property = results_properties; *property; property++)
        markup(out, "<th title=\"%s\">%s</th>", property_meaning(*property), *property);
    markup(out, "</tr></thead><tbody>\n");
    for (guint i = 0; i < rows->len; i++) {
        markup(out, "<tr><th scope=\"row\">%s</th>", (char *)rows->pdata[i]);
        for (const char *const *property = results_properties; *property; property++) {
            struct cell cell = matrix_cell(results, rows->pdata[i], *property);
            markup(out, "<td data-property=\"%s\">", *property);
            html_badge(out, cell_label(cell));
            if (cell.fuzzed && strcmp(cell_label(cell), "proved") == 0)
                markup(out, "<small>and fuzzed</small>");
            markup(out, "</td>");
        }
        markup(out, "</tr>\n");
    }
    markup(out,
           "</tbody></table>\n<details><summary class=\"dim\">What the words mean</summary><dl>"
           "<dt>proved</dt><dd>holds for every input, given the trusted base</dd>"
           "<dt>fuzzed</dt><dd>held after every step of a campaign</dd>"
           "<dt>replayed</dt><dd>held after every step of some scripts</dd>");
    for (const char *const *property = results_properties; *property; property++)
        markup(out, "<dt>%s</dt><dd>%s</dd>", *property, property_meaning(*property));
    markup(out, "</dl></details>\n");
}

static void add_errors(GString *out, const json_t *results)
{
    unsigned count = 0;
    EACH_AT (run, results, "runs") {
        EACH_AT (error, run, "errors") {
            if (count++ == 0)
                markup(out, "<h2>Errors</h2>\n");
            markup(out, "<pre>%s</pre>\n", text_of(error));
        }
    }
}

static void add_changes(GString *out, const json_t *results)
{
    if (!json_object_get(results, "changes"))
        return;
    markup(out, "<h2>Against the baseline</h2>\n<ul>");
    EACH_AT (change, results, "changes") {
        markup(out, "<li>");
        html_badge(out, text_at(change, "kind"));
        markup(out, " %s: %s</li>\n", text_at(change, "target"), text_at(change, "message"));
    }
    if (length_at(results, "changes") == 0)
        markup(out, "<li>Nothing has changed.</li>");
    markup(out, "</ul>\n");
}

static void add_gaps(GString *out, const json_t *results)
{
    g_autoptr(GPtrArray) gaps = gaps_of(results);
    if (gaps->len == 0)
        return;
    markup(out, "<h2>Not checked</h2>\n<ul>");
    for (guint i = 0; i < gaps->len; i++)
        markup(out, "<li>%s</li>\n", (char *)gaps->pdata[i]);
    markup(out, "</ul>\n");
}

static void add_runs(GString *out, const json_t *results)
{
    markup(out, "<h2>How to repeat it</h2>\n");
    EACH_AT (run, results, "runs") {
        markup(out, "<div class=\"card\">");
        html_command(out, json_object_get(run, "command"));
        markup(out, "<dl><dt>started</dt><dd>%s, and took %.1f s</dd>", text_at(run, "started"),
               number_at(run, "seconds"));
        if (*text_at(run, "commit"))
            markup(out, "<dt>commit</dt><dd>%s</dd>", text_at(run, "commit"));
        markup(out, "</dl><small>");
        const char *tool = NULL;
        json_t *version = NULL;
        json_object_foreach (json_object_get(run, "tools"), tool, version)
            if (*text_of(version))
                markup(out, "<b>%s</b> %s<br/>", tool, text_of(version));
        markup(out, "</small></div>\n");
    }
}

void render_html(GString *out, const json_t *results)
{
    const char *verdict = text_at(results, "verdict");
    markup(out,
           "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"/>\n"
           "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"/>\n"
           "<meta http-equiv=\"Content-Security-Policy\""
           " content=\"default-src 'none'; style-src 'unsafe-inline'\"/>\n"
           "<title>heapproof: %s</title>\n<style>\n",
           verdict);
    for (const char *const *rule = html_style; *rule; rule++)
        g_string_append_printf(out, "%s\n", *rule);
    g_autofree char *sentence = describe_results(results);
    markup(out,
           "</style></head><body>\n<header class=\"%s\"><h1>heapproof: %s</h1><p>%s</p></header>\n",
           tone_of(verdict), verdict, sentence);
    add_matrix(out, results);
    add_errors(out, results);
    add_changes(out, results);
    html_findings(out, results);
    html_problems(out, results);
    add_gaps(out, results);
    html_proofs(out, results);
    html_trusted(out, results);
    html_campaigns(out, results);
    add_runs(out, results);
    markup(out, "</body></html>\n");
}
