#include "reports/gaps.h"

#include <string.h>

#include "reports/describe.h"
#include "reports/matrix.h"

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

static bool was_fuzzed(const json_t *results, const char *row)
{
    EACH_AT (campaign, results, "campaigns")
        if (text_is(campaign, "target", row) && text_is(campaign, "kind", "campaign"))
            return true;
    return false;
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
            names_add_once(trusted, text_at(item, "function"));
        EACH_AT (claim, proof, "only_fuzzed")
            names_add_once(claims, text_of(claim));
    }
    const char *standing =
        was_fuzzed(results, row) ? "fuzzed, not proved" : "left to the fuzzer, not proved";
    for (guint i = 0; i < claims->len; i++)
        g_ptr_array_add(gaps,
                        g_strdup_printf("%s: %s: %s.", row, standing, (char *)claims->pdata[i]));
    g_autoptr(GPtrArray) machines = g_ptr_array_new();
    for (const char *const *machine = results_machines; attempted && *machine; machine++)
        if (!matrix_has_proof(results, row, *machine))
            names_add_once(machines, *machine);
    add_list(gaps, row, "no whole proof for", machines);
    if (attempted && !smoked)
        g_ptr_array_add(gaps, g_strdup_printf("%s: the proof's smoke tests were not run.", row));
    add_list(gaps, row, "the proof takes something on trust in", trusted);
    return attempted;
}

static void add_campaign_gaps(GPtrArray *gaps, const json_t *results, const char *row)
{
    static const char *const lists[][2] = {
        {"uninstrumented", "code that had no sanitizer and no coverage"},
        {"unsanitized", "sources that were built without AddressSanitizer"},
        {"unchecked", "rules that its adapter has no call or promise for"},
        {"unserved", "calls that a campaign saw only refused"},
        {"tried_less", "tried less, as they kept giving a finding"},
        {"off", "switched off"},
    };
    bool cut_short = false, is_scheduled = false;
    g_autoptr(GPtrArray) idle = g_ptr_array_new();
    g_autoptr(GPtrArray) hurried = g_ptr_array_new();
    g_autoptr(GPtrArray) shortfalls = g_ptr_array_new();
    EACH_AT (campaign, results, "campaigns") {
        if (!text_is(campaign, "target", row))
            continue;
        cut_short |= flag_at(campaign, "in_baseline");
        is_scheduled |= json_object_get(campaign, "schedules") != NULL;
        if (text_is(campaign, "status", "passed") && campaign_served_nothing(campaign))
            names_add_once(idle, text_at(campaign, "script"));
        if (integer_at(campaign, "hurried"))
            names_add_once(hurried, text_at(campaign, "script"));
        if (*text_at(campaign, "shortfall"))
            names_add_once(shortfalls, text_at(campaign, "shortfall"));
    }
    if (!was_fuzzed(results, row))
        g_ptr_array_add(gaps, g_strdup_printf("%s: not fuzzed.", row));
    if (cut_short)
        g_ptr_array_add(gaps, g_strdup_printf("%s: an old finding may hide new ones.", row));
    if (is_scheduled)
        g_ptr_array_add(gaps,
                        g_strdup_printf("%s: memory is taken to be sequentially consistent, so "
                                        "a missing barrier is not found.",
                                        row));
    add_list(gaps, row, "little is known of what lies beyond its findings", shortfalls);
    add_list(gaps, row, "no request was served in", idle);
    add_list(gaps, row, "the whole heap was not checked after every step of", hurried);
    for (size_t list = 0; list < G_N_ELEMENTS(lists); list++) {
        g_autoptr(GPtrArray) names = g_ptr_array_new();
        EACH_AT (campaign, results, "campaigns")
            EACH_AT (name, campaign, lists[list][0])
                if (text_is(campaign, "target", row))
                    names_add_once(names, text_of(name));
        add_list(gaps, row, lists[list][1], names);
    }
}

static void add_board_gaps(GPtrArray *gaps, const json_t *results, const char *row)
{
    g_autoptr(GPtrArray) rules = g_ptr_array_new();
    g_autoptr(GPtrArray) scripts = g_ptr_array_new();
    EACH_AT (campaign, results, "campaigns") {
        if (!text_is(campaign, "target", row))
            continue;
        EACH_AT (rule, json_object_get(campaign, "board"), "beyond")
            names_add_once(rules, text_of(rule));
        EACH_AT (script, campaign, "scripts")
            if (text_is(script, "status", "not run"))
                g_ptr_array_add(scripts, (char *)text_at(script, "script"));
    }
    g_autofree char *what = g_strdup_printf("%u script%s not run on a board", scripts->len,
                                            scripts->len == 1 ? " was" : "s were");
    add_list(gaps, row, "rules that a board cannot check", rules);
    add_list(gaps, row, what, scripts);
}

/* Results are joined by name alone. A built-in allocator's sources are its name. */
static void add_mixed_sources(GPtrArray *gaps, const json_t *results, const char *row)
{
    g_autoptr(GStringChunk) texts = g_string_chunk_new(256);
    g_autoptr(GPtrArray) sources = g_ptr_array_new();
    EACH_AT (proof, results, "proofs") /* only that of a user's files has flags */
        if (text_is(proof, "allocator", row) && !json_object_get(proof, "flags"))
            names_add_once(sources, row);
    EACH_AT (campaign, results, "campaigns") {
        g_autofree char *own = describe_command(json_object_get(campaign, "sources"));
        if (text_is(campaign, "target", row) && *own)
            names_add_once(sources, g_string_chunk_insert(texts, own));
    }
    if (sources->len > 1)
        add_list(gaps, row, "this one name stands for different sources", sources);
}

static void add_property_gaps(GPtrArray *gaps, const json_t *results, const char *row,
                              const char *label, const char *what)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (const char *const *property = results_properties; *property; property++)
        if (strcmp(cell_label(matrix_cell(results, row, *property)), label) == 0)
            names_add_once(names, *property);
    add_list(gaps, row, what, names);
}

GPtrArray *gaps_of(const json_t *results)
{
    GPtrArray *gaps = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GPtrArray) rows = matrix_rows(results);
    for (guint i = 0; i < rows->len; i++) {
        const char *row = rows->pdata[i];
        add_property_gaps(gaps, results, row, "not checked", "not checked");
        bool proved = add_proof_gaps(gaps, results, row);
        if (proved)
            add_property_gaps(gaps, results, row, "fuzzed", "fuzzed, not proved");
        else
            g_ptr_array_add(gaps, g_strdup_printf("%s: no proof was attempted.", row));
        add_campaign_gaps(gaps, results, row);
        add_board_gaps(gaps, results, row);
        add_mixed_sources(gaps, results, row);
    }
    g_autoptr(GPtrArray) commits = g_ptr_array_new();
    EACH_AT (run, results, "runs")
        if (*text_at(run, "commit") && !flag_at(run, "merge"))
            names_add_once(commits, text_at(run, "commit"));
    if (commits->len > 1)
        add_list(gaps, "These results", "not all from one commit", commits);
    return gaps;
}
