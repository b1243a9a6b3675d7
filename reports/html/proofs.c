/* The proofs in index.html: their gaps, their goals and what they trust. */
#include "reports/describe.h"
#include "reports/html/html.h"

void html_problems(GString *out, const json_t *results)
{
    EACH_AT (proof, results, "proofs") {
        if (length_at(proof, "problems"))
            markup(out, "<h2>Gaps in the proof of %s on %s</h2>\n", text_at(proof, "allocator"),
                   text_at(proof, "machine"));
        EACH_AT (problem, proof, "problems") {
            g_autofree char *text = describe_problem(problem);
            markup(out, "<div class=\"card\"><code>%s</code>", text);
            html_command(out, json_object_get(problem, "retry"));
            markup(out, "</div>\n");
        }
    }
}

static void add_provers(GString *out, const json_t *function)
{
    json_auto_t *counts = json_object();
    EACH_AT (goal, function, "goals") {
        const char *prover = text_at(goal, "prover");
        if (text_is(goal, "status", "proved"))
            json_object_set_new(counts, prover, json_integer(integer_at(counts, prover) + 1));
    }
    const char *prover = NULL, *separator = "";
    json_t *count = NULL;
    json_object_foreach (counts, prover, count) {
        markup(out, "%s%s&#160;%lld", separator, prover, json_integer_value(count));
        separator = ", ";
    }
}

static void add_function(GString *out, const json_t *function)
{
    struct goal_totals totals = function_totals(function);
    markup(out, "<tr><td><code>%s</code> <small>%s:%lld</small></td><td>%s</td><td>",
           text_at(function, "name"), text_at(function, "file"), integer_at(function, "line"),
           text_at(function, "kind"));
    html_badge(out, text_at(function, "status"));
    markup(out, "</td><td class=\"number\">%zu / %zu</td><td>", totals.proved, totals.goals);
    add_provers(out, function);
    markup(out, "</td><td class=\"number\">");
    if (json_object_get(function, "smoke"))
        markup(out, "%.0f / %.0f", totals.smoke_passed, totals.smoke_tests);
    markup(out, "</td><td class=\"number\"><small>%s</small>%.1f s</td></tr>\n",
           totals.cached ? "cached " : "", totals.seconds);
}

static void add_clause_names(GString *out, const json_t *proof)
{
    markup(out, "<h4>The clauses behind each property</h4><dl>");
    for (const char *const *property = results_properties; *property; property++) {
        const json_t *cell = json_object_get(json_object_get(proof, "properties"), *property);
        if (!cell)
            continue;
        markup(out, "<dt>%s</dt><dd>%lld proved, %lld trusted, %lld failed: <code>", *property,
               integer_at(cell, "proved"), integer_at(cell, "trusted"), integer_at(cell, "failed"));
        html_words(out, json_object_get(cell, "clauses"));
        markup(out, "</code>%s</dd>",
               property == results_properties ? "run-time errors and termination" : "");
    }
    markup(out, "</dl>\n");
}

void html_proofs(GString *out, const json_t *results)
{
    if (length_at(results, "proofs"))
        markup(out, "<h2>Proofs</h2>\n");
    EACH_AT (proof, results, "proofs") {
        g_autofree char *summary = describe_proof(proof);
        markup(out, "<details class=\"card\"><summary><b>%s</b> on %s ",
               text_at(proof, "allocator"), text_at(proof, "machine"));
        html_badge(out, text_at(proof, "status"));
        markup(out, " <span class=\"dim\">%s</span></summary>\n", summary);
        add_clause_names(out, proof);
        markup(out, "<div class=\"scroll\"><table><tr><th>function</th><th>kind</th><th>result</th>"
                    "<th class=\"number\">goals</th><th>provers</th><th class=\"number\">smoke</th>"
                    "<th class=\"number\">time</th></tr>\n");
        EACH_AT (function, proof, "functions")
            add_function(out, function);
        markup(out, "</table></div><p><small>Options: ");
        html_words(out, json_object_get(proof, "options"));
        markup(out, "</small></p></details>\n");
    }
}

void html_trusted(GString *out, const json_t *results)
{
    if (length_at(results, "proofs") == 0)
        return;
    markup(out,
           "<h2>Trusted base</h2>\n<ul><li>Frama-C, Why3, the provers and the C compiler.</li>\n"
           "<li>WP's typed memory model: a caller's writes to a block, through whatever type, "
           "change only that block's words.</li>\n"
           "<li>Callers keep to the preconditions of the public functions.</li>\n");
    g_autoptr(GHashTable) listed = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    EACH_AT (proof, results, "proofs") {
        EACH_AT (item, proof, "trusted") {
            g_autoptr(GString) entry = g_string_new(NULL);
            markup(entry, "<li><code>%s</code>, <code>%s</code>: %s<br/><small>",
                   text_at(item, "function"), text_at(item, "clause"), text_at(item, "reason"));
            if (*text_at(item, "file"))
                markup(entry, "%s:%lld ", text_at(item, "file"), integer_at(item, "line"));
            markup(entry, "<code>%s</code></small></li>\n", text_at(item, "text"));
            if (g_hash_table_add(listed, g_strdup(entry->str)))
                g_string_append(out, entry->str);
        }
    }
    markup(out, "</ul>\n");
}
