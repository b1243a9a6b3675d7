#include "reports/matrix.h"

#include <string.h>

static void add_once(GPtrArray *names, const char *name)
{
    if (!g_ptr_array_find_with_equal_func(names, name, g_str_equal, NULL))
        g_ptr_array_add(names, (char *)name);
}

GPtrArray *matrix_rows(const json_t *results)
{
    GPtrArray *rows = g_ptr_array_new();
    EACH_AT (proof, results, "proofs")
        add_once(rows, text_at(proof, "allocator"));
    EACH_AT (campaign, results, "campaigns")
        add_once(rows, text_at(campaign, "target"));
    EACH_AT (finding, results, "findings")
        add_once(rows, text_at(finding, "target"));
    return rows;
}

static void weigh_proofs(struct cell *cell, const json_t *results, const char *row,
                         const char *property)
{
    bool doubted = false;
    EACH_AT (proof, results, "proofs") {
        if (!text_is(proof, "allocator", row))
            continue;
        const json_t *own = json_object_get(json_object_get(proof, "properties"), property);
        cell->failed |= text_is(own, "status", "failed");
        cell->proved |= text_is(own, "status", "proved");
        doubted |= !text_is(proof, "status", "passed");
    }
    cell->proved &= !doubted;
}

/* A script passes if a mended allocator declines its arena, but then it has checked no block. */
static bool served_nothing(const json_t *campaign)
{
    return json_object_get(campaign, "served") && number_at(campaign, "served") == 0;
}

struct cell matrix_cell(const json_t *results, const char *row, const char *property)
{
    struct cell cell = {0};
    weigh_proofs(&cell, results, row, property);
    EACH_AT (campaign, results, "campaigns") {
        if (!text_is(campaign, "target", row) || !text_is(campaign, "status", "passed") ||
            served_nothing(campaign))
            continue;
        bool *how = text_is(campaign, "kind", "campaign") ? &cell.fuzzed : &cell.replayed;
        EACH_AT (check, campaign, "checks")
            *how |= text_is(check, "property", property);
    }
    EACH_AT (finding, results, "findings")
        if (text_is(finding, "target", row) && text_is(finding, "property", property))
            *(finding_is_accepted(finding) ? &cell.known_failure : &cell.failed) = true;
    return cell;
}

const char *cell_label(struct cell cell)
{
    if (cell.failed || cell.known_failure)
        return cell.failed ? "failed" : "known finding";
    if (cell.proved || cell.fuzzed)
        return cell.proved ? "proved" : "fuzzed";
    return cell.replayed ? "replayed" : "not checked";
}

const char *property_meaning(const char *property)
{
    static const char *const meanings[][2] = {
        {"safety", "no run-time error, and every call ends"},
        {"invariant", "the heap stays well formed"},
        {"placement", "blocks are inside the arena, aligned, large enough and disjoint"},
        {"contents", "live blocks keep their contents"},
        {"policy", "the block chosen is the one that the policy names"},
        {"refusal", "a request is refused only for cause, and then nothing changes"},
        {"walker", "the heap checker is safe and accepts a sound heap"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(meanings); i++)
        if (strcmp(property, meanings[i][0]) == 0)
            return meanings[i][1];
    return "";
}

bool matrix_has_proof(const json_t *results, const char *row, const char *machine)
{
    EACH_AT (proof, results, "proofs")
        if (text_is(proof, "allocator", row) && text_is(proof, "machine", machine) &&
            text_is(proof, "status", "passed") && !flag_at(proof, "partial"))
            return true;
    return false;
}

/* Adds "ROW: WHAT: a, b, c." unless there are no names. */
static void add_list(GPtrArray *gaps, const char *row, const char *what, const GPtrArray *names)
{
    if (names->len == 0)
        return;
    GString *text = g_string_new(NULL);
    g_string_printf(text, "%s: %s: ", row, what);
    for (guint i = 0; i < names->len; i++)
        g_string_append_printf(text, "%s%s", (char *)names->pdata[i],
                               i + 1 < names->len ? ", " : ".");
    g_ptr_array_add(gaps, g_string_free(text, FALSE));
}

/* Returns whether a proof was attempted. */
static bool add_proof_gaps(GPtrArray *gaps, const json_t *results, const char *row)
{
    bool attempted = false, smoked = false;
    g_autoptr(GPtrArray) trusted = g_ptr_array_new();
    g_autoptr(GPtrArray) claims = g_ptr_array_new();
    EACH_AT (proof, results, "proofs") {
        if (!text_is(proof, "allocator", row))
            continue;
        attempted = true;
        smoked |= flag_at(proof, "smoke") && !flag_at(proof, "partial");
        EACH_AT (item, proof, "trusted")
            add_once(trusted, text_at(item, "function"));
        EACH_AT (claim, proof, "only_fuzzed")
            add_once(claims, text_of(claim));
    }
    for (guint i = 0; i < claims->len; i++)
        g_ptr_array_add(
            gaps, g_strdup_printf("%s: fuzzed, not proved: %s.", row, (char *)claims->pdata[i]));
    g_autoptr(GPtrArray) machines = g_ptr_array_new();
    for (const char *const *machine = results_machines; attempted && *machine; machine++)
        if (!matrix_has_proof(results, row, *machine))
            add_once(machines, *machine);
    add_list(gaps, row, "no whole proof for", machines);
    if (attempted && !smoked)
        g_ptr_array_add(gaps, g_strdup_printf("%s: the proof's smoke tests were not run.", row));
    add_list(gaps, row, "the proof takes something on trust in", trusted);
    return attempted;
}

static void add_campaign_gaps(GPtrArray *gaps, const json_t *results, const char *row)
{
    bool fuzzed = false, cut_short = false;
    g_autoptr(GPtrArray) off = g_ptr_array_new();
    g_autoptr(GPtrArray) idle = g_ptr_array_new();
    EACH_AT (campaign, results, "campaigns") {
        if (!text_is(campaign, "target", row))
            continue;
        fuzzed |= text_is(campaign, "kind", "campaign");
        cut_short |= flag_at(campaign, "in_baseline");
        if (text_is(campaign, "status", "passed") && served_nothing(campaign))
            add_once(idle, text_at(campaign, "script"));
        EACH_AT (name, campaign, "off")
            add_once(off, text_of(name));
    }
    if (!fuzzed)
        g_ptr_array_add(gaps, g_strdup_printf("%s: not fuzzed.", row));
    if (cut_short)
        g_ptr_array_add(gaps, g_strdup_printf("%s: an old finding may hide new ones.", row));
    add_list(gaps, row, "no request was served in", idle);
    add_list(gaps, row, "switched off", off);
}

static void add_property_gaps(GPtrArray *gaps, const json_t *results, const char *row,
                              const char *label, const char *what)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (const char *const *property = results_properties; *property; property++)
        if (strcmp(cell_label(matrix_cell(results, row, *property)), label) == 0)
            add_once(names, *property);
    add_list(gaps, row, what, names);
}

GPtrArray *matrix_gaps(const json_t *results)
{
    GPtrArray *gaps = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GPtrArray) rows = matrix_rows(results);
    for (guint i = 0; i < rows->len; i++) {
        const char *row = rows->pdata[i];
        add_property_gaps(gaps, results, row, "not checked", "not checked");
        if (add_proof_gaps(gaps, results, row))
            add_property_gaps(gaps, results, row, "fuzzed", "fuzzed, not proved");
        else
            g_ptr_array_add(gaps, g_strdup_printf("%s: no proof was attempted.", row));
        add_campaign_gaps(gaps, results, row);
    }
    g_autoptr(GPtrArray) commits = g_ptr_array_new();
    EACH_AT (run, results, "runs")
        if (*text_at(run, "commit") && !flag_at(run, "merge"))
            add_once(commits, text_at(run, "commit"));
    if (commits->len > 1)
        add_list(gaps, "These results", "not all from one commit", commits);
    return gaps;
}
