#include "reports/describe.h"

#include "reports/text.h"

static void add_function(struct goal_totals *totals, const json_t *function)
{
    const json_t *smoke = json_object_get(function, "smoke");
    totals->functions++;
    totals->cached += flag_at(function, "cached");
    totals->smoke_tests += number_at(smoke, "total");
    totals->smoke_passed += number_at(smoke, "passed");
    totals->seconds += number_at(function, "seconds");
    EACH_AT (goal, function, "goals") {
        totals->goals++;
        totals->proved += text_is(goal, "status", "proved");
        totals->slowest = MAX(totals->slowest, number_at(goal, "seconds"));
    }
}

struct goal_totals function_totals(const json_t *function)
{
    struct goal_totals totals = {0};
    add_function(&totals, function);
    return totals;
}

struct goal_totals proof_totals(const json_t *proof)
{
    struct goal_totals totals = {0};
    EACH_AT (function, proof, "functions")
        add_function(&totals, function);
    return totals;
}

char *describe_proof(const json_t *proof)
{
    struct goal_totals totals = proof_totals(proof);
    GString *text = g_string_new(flag_at(proof, "partial") ? "partial proof, " : "");
    g_string_append_printf(text, "%zu of %zu goals proved in %zu function%s", totals.proved,
                           totals.goals, totals.functions, totals.functions == 1 ? "" : "s");
    if (totals.cached)
        g_string_append_printf(text, " (%zu from the cache)", totals.cached);
    g_string_append_printf(text, ", slowest goal %.1f s, %zu trusted, ", totals.slowest,
                           length_at(proof, "trusted"));
    if (flag_at(proof, "smoke"))
        g_string_append_printf(text, "%.0f of %.0f smoke tests passed", totals.smoke_passed,
                               totals.smoke_tests);
    else
        g_string_append(text, "smoke tests not run");
    return g_string_free(text, FALSE);
}

char *describe_problem(const json_t *problem)
{
    GString *text = g_string_new(NULL);
    if (*text_at(problem, "file"))
        g_string_printf(text, "%s:%lld: ", text_at(problem, "file"), integer_at(problem, "line"));
    if (*text_at(problem, "function"))
        g_string_append_printf(text, "%s: ", text_at(problem, "function"));
    g_string_append(text, text_at(problem, "message"));
    return g_string_free(text, FALSE);
}

char *describe_command(const json_t *words)
{
    g_autofree const char **list = g_new0(const char *, json_array_size(words) + 1);
    EACH (word, words)
        list[word_index] = json_is_string(word) ? json_string_value(word) : "";
    return text_command(list);
}
