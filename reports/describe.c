#include "reports/describe.h"

#include "reports/groups.h"
#include "reports/merge.h"
#include "reports/text.h"

static void add_function(struct goal_totals *totals, const json_t *function)
{
    const json_t *smoke = json_object_get(function, "smoke");
    totals->functions += json_object_get(function, "goals") != NULL; /* else it did not run */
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
        list[word_index] = text_of(word);
    return text_command(list);
}

char *describe_count(double count)
{
    g_autofree char *digits = g_strdup_printf("%.0f", MAX(count, 0));
    GString *text = g_string_new(digits);
    for (gssize at = (gssize)text->len - 3; at > 0; at -= 3)
        g_string_insert_c(text, at, ',');
    return g_string_free(text, FALSE);
}

static void add_count(GString *text, double count, const char *noun, const char *rest)
{
    g_autofree char *number = describe_count(count);
    if (count > 0)
        g_string_append_printf(text, "%s%s %s%s%s", text->len ? ", " : "", number, noun,
                               count > 1 ? "s" : "", rest);
}

char *describe_results(const json_t *results)
{
    double findings = 0, accepted = 0, problems = 0, errors = 0, losses = 0, goals = 0, steps = 0;
    double partial_goals = 0;
    EACH_AT (finding, results, "findings")
        *(finding_is_accepted(finding) ? &accepted : &findings) += 1;
    EACH_AT (proof, results, "proofs") {
        problems += (double)length_at(proof, "problems");
        *(flag_at(proof, "partial") ? &partial_goals : &goals) +=
            (double)proof_totals(proof).proved;
    }
    EACH_AT (run, results, "runs")
        errors += (double)length_at(run, "errors");
    EACH_AT (change, results, "changes")
        losses += flag_at(change, "worse");
    EACH_AT (campaign, results, "campaigns")
        steps += number_at(campaign, "steps");

    GString *text = g_string_new(NULL);
    add_count(text, findings, "finding", "");
    add_count(text, problems, "gap", " in a proof");
    add_count(text, losses, "change", " for the worse");
    add_count(text, errors, "error", "");
    add_count(text, accepted, "known finding", "");
    add_count(text, goals, "goal", " proved");
    add_count(text, partial_goals, "goal", " proved in a partial proof");
    add_count(text, steps, "step", " checked");
    g_string_append(text, text->len ? "." : "Nothing was checked.");
    return g_string_free(text, FALSE);
}

char *describe_schedules(const json_t *campaign)
{
    const json_t *schedules = json_object_get(campaign, "schedules");
    g_autofree char *count = describe_count(number_at(schedules, "count"));
    if (number_at(schedules, "count") < 1)
        return g_strdup("");
    return g_strdup_printf(", %s schedule%s, interrupted at %lld of the %lld points passed", count,
                           g_str_equal(count, "1") ? "" : "s", integer_at(schedules, "interrupted"),
                           integer_at(schedules, "points"));
}

char *describe_campaign(const json_t *campaign)
{
    g_autofree char *steps = describe_count(number_at(campaign, "steps"));
    g_autofree char *inputs = describe_count(number_at(campaign, "inputs"));
    GString *text = g_string_new(NULL);
    const json_t *board = json_object_get(campaign, "board");
    g_string_printf(text, "%s step%s in %s input%s", steps, g_str_equal(steps, "1") ? "" : "s",
                    inputs, g_str_equal(inputs, "1") ? "" : "s");
    if (board)
        g_string_append_printf(text, ", %lld not run", integer_at(board, "not_run"));
    else
        g_string_append_printf(text, ", %.1f s", number_at(campaign, "seconds"));
    if (json_object_get(campaign, "seed"))
        g_string_append_printf(text, ", seed %lld", integer_at(campaign, "seed"));
    if (json_object_get(campaign, "bits"))
        g_string_append_printf(text, ", %lld bits", integer_at(campaign, "bits"));
    g_autofree char *schedules = describe_schedules(campaign);
    g_string_append(text, schedules);
    const json_t *coverage = json_object_get(campaign, "coverage");
    for (const char *const *unit = results_coverage_units; coverage && *unit; unit++)
        g_string_append_printf(text, ", %lld of %lld %s",
                               integer_at(json_object_get(coverage, *unit), "hit"),
                               integer_at(json_object_get(coverage, *unit), "total"), *unit);
    if (coverage && length_at(campaign, "uninstrumented"))
        g_string_append(text, " of the instrumented code only");
    return g_string_free(text, FALSE);
}

char *describe_location(const json_t *finding)
{
    const json_t *location = json_object_get(finding, "location");
    if (!location)
        return NULL;
    return g_strdup_printf("%s:%lld in %s%s", text_at(location, "file"),
                           integer_at(location, "line"), text_at(location, "function"),
                           flag_at(location, "is_call") ? ", which the call went to" : "");
}

static char *joined(const json_t *words, const char *between)
{
    GString *text = g_string_new(NULL);
    EACH (word, words)
        g_string_append_printf(text, "%s%s", word_index ? between : "", text_of(word));
    return g_string_free(text, FALSE);
}

/* For the finding, and for those of its symptoms that are undefined behaviour too. */
static char *silencing_flag(json_t *finding)
{
    json_auto_t *members = group_members(finding);
    json_auto_t *checks = json_array();
    EACH (member, members)
        EACH_AT (check, member, "checks")
            results_append_once(checks, check);
    g_autofree char *names = joined(checks, ",");
    return g_strconcat("-- -fno-sanitize=", names, NULL);
}

static void add_fact(GPtrArray *facts, const char *label, char *text)
{
    if (!text)
        return;
    g_ptr_array_add(facts, g_strdup(label));
    g_ptr_array_add(facts, text);
}

GPtrArray *describe_facts(const json_t *finding)
{
    GPtrArray *facts = g_ptr_array_new_with_free_func(g_free);
    add_fact(facts, "expected", g_strdup(text_at(finding, "expected")));
    add_fact(facts, "seen", g_strdup(text_at(finding, "seen")));
    add_fact(facts, "at", describe_location(finding));
    if (length_at(finding, "needs"))
        add_fact(facts, "needs", joined(json_object_get(finding, "needs"), ", "));
    EACH_AT (note, finding, "notes")
        add_fact(facts, "note", g_strdup(text_of(note)));
    if (length_at(finding, "checks"))
        add_fact(facts, "silence", silencing_flag((json_t *)finding));
    return facts;
}

char *describe_symptom(const json_t *symptom)
{
    const json_t *location = json_object_get(symptom, "location");
    GString *text = g_string_new(NULL);
    g_string_printf(text, "%s in %s", text_at(symptom, "rule"), text_at(symptom, "call"));
    if (location && !flag_at(location, "is_call"))
        g_string_append_printf(text, " at %s:%lld", text_at(location, "file"),
                               integer_at(location, "line"));
    g_string_append_printf(text, " (%s)",
                           text_at(symptom, *text_at(symptom, "script") ? "script" : "id"));
    return g_string_free(text, FALSE);
}

char *describe_hidden_requests(const json_t *step)
{
    GString *text = g_string_new(NULL);
    EACH_AT (request, step, "requests")
        g_string_append_printf(text, "%s%lld%s",
                               text->len ? ", " : "requests: ", integer_at(request, "size"),
                               flag_at(request, "served") ? " served and released" : "");
    return g_string_free(text, !text->len);
}

char *describe_finding(const json_t *finding)
{
    GString *text = g_string_new(NULL);
    EACH_AT (step, finding, "steps") {
        g_autofree char *requests = describe_hidden_requests(step);
        g_string_append_printf(text, "%s%s%s\n", text_at(step, "text"),
                               *text_at(step, "outcome") ? "  # " : "", text_at(step, "outcome"));
        if (requests)
            g_string_append_printf(text, "    # %s\n", requests);
    }
    g_string_append_printf(text, "\nstep:     %lld\n", integer_at(finding, "step"));
    g_autoptr(GPtrArray) facts = describe_facts(finding);
    EACH_AT (symptom, finding, "symptoms")
        add_fact(facts, "also", describe_symptom(symptom));
    for (guint at = 0; at < facts->len; at += 2) {
        g_autofree char *label = g_strconcat(facts->pdata[at], ":", NULL);
        g_string_append_printf(text, "%-10s%s\n", label, (char *)facts->pdata[at + 1]);
    }
    g_autofree char *replay = describe_command(json_object_get(finding, "replay"));
    g_string_append_printf(text, "replay:   %s", replay);
    return g_string_free(text, FALSE);
}
