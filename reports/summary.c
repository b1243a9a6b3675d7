/* summary.md, in GitHub's Markdown, short enough for a job summary. */
#include <string.h>

#include "reports/describe.h"
#include "reports/formats.h"
#include "reports/gaps.h"
#include "reports/matrix.h"

enum {
    MOST_FINDINGS = 10,
    MOST_ITEMS = 40,
    LONGEST_ITEM = 500
};

/* Ordinary words go as they are. Anything else goes into a code span, where nothing is markup, a
 * link or a mention. */
static void append_text(GString *out, const char *text, bool in_table)
{
    static const char ordinary[] =
        "^(?!.*(www\\.|://|:\\w+:))[A-Za-z]"
        "([A-Za-z0-9 ,.;:()'/=+%-]|(?<=[A-Za-z0-9])_(?=[A-Za-z0-9]))*\\z";
    glong length = g_utf8_strlen(text, -1);
    g_autofree char *start = g_utf8_substring(text, 0, MIN(length, LONGEST_ITEM));
    g_autoptr(GString) line = g_string_new(g_strdelimit(start, "\n\t", ' '));
    if (length > LONGEST_ITEM)
        g_string_append(line, "...");
    if (!*text || g_regex_match_simple(ordinary, line->str, G_REGEX_CASELESS, 0)) {
        g_string_append(out, line->str);
        return;
    }
    g_autoptr(GString) fence = g_string_new("`");
    while (strstr(line->str, fence->str))
        g_string_append_c(fence, '`');
    if (in_table) /* a bar ends the cell even inside a code span */
        g_string_replace(line, "|", "\\|", 0);
    g_string_append_printf(out, "%s %s %s", fence->str, line->str, fence->str);
}

static void append_list(GString *out, const char *title, const GPtrArray *items)
{
    if (items->len)
        g_string_append_printf(out, "\n## %s\n\n", title);
    for (guint i = 0; i < MIN(items->len, MOST_ITEMS); i++) {
        g_string_append(out, "- ");
        append_text(out, items->pdata[i], false);
        g_string_append_c(out, '\n');
    }
    if (items->len > MOST_ITEMS)
        g_string_append_printf(out, "- and %u more in index.html\n", items->len - MOST_ITEMS);
}

static void append_matrix(GString *out, const json_t *results)
{
    g_autoptr(GPtrArray) rows = matrix_rows(results);
    if (rows->len == 0)
        return;
    g_autoptr(GString) rule = g_string_new("| --- |");
    g_string_append(out, "\n| allocator |");
    for (const char *const *property = results_properties; *property; property++) {
        g_string_append_printf(out, " %s |", *property);
        g_string_append(rule, " --- |");
    }
    g_string_append_printf(out, "\n%s\n", rule->str);
    for (guint i = 0; i < rows->len; i++) {
        g_string_append(out, "| ");
        append_text(out, rows->pdata[i], true);
        for (const char *const *property = results_properties; *property; property++) {
            struct cell cell = matrix_cell(results, rows->pdata[i], *property);
            g_string_append_printf(out, cell.failed ? " | **%s**" : " | %s", cell_label(cell));
        }
        g_string_append(out, " |\n");
    }
}

static void append_findings(GString *out, const json_t *results)
{
    EACH_AT (finding, results, "findings") {
        if (finding_index == MOST_FINDINGS) {
            g_string_append(out, "\nThe other findings are in index.html.\n");
            return;
        }
        g_autofree char *title =
            g_strjoin(": ", text_at(finding, "target"), text_at(finding, "summary"), NULL);
        g_string_append(out, finding_is_accepted(finding) ? "\n## Known finding in "
                                                          : "\n## Finding in ");
        append_text(out, title, false);
        g_autofree char *detail = describe_finding(finding);
        g_autoptr(GString) block = g_string_new(detail);
        g_string_replace(block, "\n", "\n    ", 0);
        g_string_append_printf(out, "\n\n    %s\n", block->str);
    }
}

static void append_troubles(GString *out, const json_t *results)
{
    g_autoptr(GPtrArray) errors = g_ptr_array_new();
    EACH_AT (run, results, "runs")
        EACH_AT (error, run, "errors")
            g_ptr_array_add(errors, (char *)text_of(error));
    append_list(out, "Errors", errors);

    g_autoptr(GPtrArray) changes = g_ptr_array_new_with_free_func(g_free);
    EACH_AT (change, results, "changes")
        g_ptr_array_add(changes, g_strjoin(": ", text_at(change, "kind"), text_at(change, "target"),
                                           text_at(change, "message"), NULL));
    if (json_object_get(results, "changes") && changes->len == 0)
        g_ptr_array_add(changes, g_strdup("Nothing has changed."));
    append_list(out, "Against the baseline", changes);

    g_autoptr(GPtrArray) problems = g_ptr_array_new_with_free_func(g_free);
    EACH_AT (proof, results, "proofs")
        EACH_AT (problem, proof, "problems")
            g_ptr_array_add(problems, describe_problem(problem));
    append_list(out, "Gaps in proofs", problems);
}

static void append_evidence(GString *out, const json_t *results)
{
    g_autoptr(GPtrArray) lines = g_ptr_array_new_with_free_func(g_free);
    EACH_AT (proof, results, "proofs") {
        g_autofree char *text = describe_proof(proof);
        g_ptr_array_add(lines,
                        g_strdup_printf("%s on %s: %s: %s", text_at(proof, "allocator"),
                                        text_at(proof, "machine"), text_at(proof, "status"), text));
    }
    EACH_AT (campaign, results, "campaigns") {
        g_autofree char *text = describe_campaign(campaign);
        g_ptr_array_add(lines, g_strdup_printf("%s, %s: %s: %s", text_at(campaign, "target"),
                                               text_at(campaign, "engine"),
                                               text_at(campaign, "status"), text));
    }
    append_list(out, "What ran", lines);
}

void render_summary(GString *out, const json_t *results)
{
    g_autofree char *sentence = describe_results(results);
    g_string_append_printf(out, "# heapproof: %s\n\n%s\n", text_at(results, "verdict"), sentence);
    append_matrix(out, results);
    append_troubles(out, results);
    append_findings(out, results);
    g_autoptr(GPtrArray) gaps = gaps_of(results);
    append_list(out, "Not checked", gaps);
    append_evidence(out, results);
}
