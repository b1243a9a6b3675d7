#include "cli/prove/table.h"

#include <string.h>

#include "cli/lines.h"

static json_t *cell_for(struct proof *proof, const char *property)
{
    json_t *cells = json_object_get(proof->entry, "properties");
    if (!json_object_get(cells, property))
        json_object_set_new(
            cells, property,
            json_pack("{s:[], s:i, s:i, s:i}", "clauses", "proved", 0, "trusted", 0, "failed", 0));
    return json_object_get(cells, property);
}

static void count(json_t *cell, const json_t *clause)
{
    json_t *counter = json_object_get(cell, text_at(clause, "verdict"));
    json_integer_set(counter, json_integer_value(counter) + 1);
}

static bool is_about_safety(const json_t *clause)
{
    return clause_has_name(clause, "rte") || text_is(clause, "kind", "terminates") ||
           text_is(clause, "kind", "decreases");
}

/* A name that occurs only in preconditions promises nothing, so it does not count. */
static bool is_promise(const json_t *clause, const char *name)
{
    return clause_has_name(clause, name) && !text_is(clause, "kind", "requires") &&
           !text_is(clause, "kind", "instance");
}

static void add_clause_name(struct proof *proof, json_t *cell, const char *name,
                            const json_t *place, bool whole)
{
    json_array_append_new(json_object_get(cell, "clauses"), results_text(name));
    bool found = false;
    EACH (clause, proof->clauses) {
        if (is_promise(clause, name)) {
            count(cell, clause);
            found = true;
        }
    }
    if (!found && whole)
        proof_problem(proof, "stale-property", place, "", "no goal has the clause name '%s'", name);
}

static void read_properties(const struct prover *prover, struct proof *proof, bool whole)
{
    g_autofree char *file = g_strdup_printf("proofs/%s.properties", proof->subject->name);
    g_autoptr(GError) error = NULL;
    g_autoptr(GPtrArray) lines = lines_read(file, &error);
    if (!lines && whole) {
        run_error(prover->run, "%s", error->message);
        proof->incomplete = true;
    }
    json_t *fuzzed = json_array();
    json_object_set_new(proof->entry, "only_fuzzed", fuzzed);
    for (guint i = 0; lines && i < lines->len; i++) {
        const struct line *line = lines->pdata[i];
        json_auto_t *place =
            json_pack("{s:o, s:i}", "file", results_text(file), "line", (int)line->number);
        const char *property = line->words[0];
        if (strcmp(property, "fuzzed") == 0 && line->words[1]) {
            g_autofree char *claim = g_strjoinv(" ", line->words + 1);
            json_array_append_new(fuzzed, results_text(claim));
            continue;
        }
        if (!g_strv_contains(results_properties + 1, property) || !line->words[1]) {
            g_autofree char *known = g_strjoinv(" ", (char **)results_properties + 1);
            proof_problem(proof, "stale-property", place, "",
                          "expected one of '%s', then clause names", known);
            continue;
        }
        for (GStrv name = line->words + 1; *name; name++)
            add_clause_name(proof, cell_for(proof, property), *name, place, whole);
    }
}

/* A user's clause belongs to the property that is among its names. */
static void find_properties(struct proof *proof)
{
    for (const char *const *property = results_properties + 1; *property; property++) {
        bool named = false;
        EACH (clause, proof->clauses)
            named |= is_promise(clause, *property);
        if (named)
            add_clause_name(proof, cell_for(proof, *property), *property, NULL, false);
    }
}

void table_fill(const struct prover *prover, struct proof *proof)
{
    bool whole = !proof->incomplete && !settings_are_partial(prover->settings);
    EACH (clause, proof->clauses)
        if (is_about_safety(clause))
            count(cell_for(proof, results_properties[0]), clause);
    if (proof->subject->own)
        find_properties(proof);
    else
        read_properties(prover, proof, whole);

    bool holds = whole && !proof->incomplete && !length_at(proof->entry, "problems");
    for (const char *const *property = results_properties; *property; property++) {
        json_t *cell = json_object_get(json_object_get(proof->entry, "properties"), *property);
        const char *status = holds && integer_at(cell, "proved") ? "proved" : "open";
        json_object_set_new(cell, "status",
                            json_string(integer_at(cell, "failed") ? "failed" : status));
    }
}
