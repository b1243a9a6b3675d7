/* junit.xml: a case for each proved function, campaign, finding, loss and error. The file has a
 * failure or an error exactly when the verdict is not "passed". */
#include <string.h>

#include "reports/describe.h"
#include "reports/formats.h"

struct suite {
    const char *name;
    GString *cases;
    json_t *uses; /* of each name */
    unsigned tests, failures, errors, skipped;
};

/* `status` is passed, failed, known or anything else for incomplete. */
static void add_case(struct suite *suite, const char *group, const char *name, double seconds,
                     const char *status, const char *message, const char *detail)
{
    /* GitLab keeps only the first of several cases with one name. */
    g_autofree char *key = g_strjoin("\n", group, name, NULL);
    json_int_t use = integer_at(suite->uses, key) + 1;
    g_autofree char *unique = use > 1 ? g_strdup_printf("%s (%lld)", name, use) : g_strdup(name);
    json_object_set_new(suite->uses, key, json_integer(use));
    suite->tests++;
    markup(suite->cases, "  <testcase classname=\"%s.%s\" name=\"%s\" time=\"%.3f\">", suite->name,
           group, unique, seconds);
    if (strcmp(status, "failed") == 0) {
        suite->failures++;
        markup(suite->cases, "<failure message=\"%s\">%s</failure>", message, detail);
    } else if (strcmp(status, "known") == 0) {
        suite->skipped++;
        markup(suite->cases, "<skipped message=\"known: %s\"/>", message);
    } else if (strcmp(status, "passed") != 0) {
        suite->errors++;
        markup(suite->cases, "<error message=\"%s\">%s</error>", message, detail);
    }
    g_string_append(suite->cases, "</testcase>\n");
}

/* The problems of one function, or of all if it is NULL. */
static char *problems_text(const json_t *proof, const char *function)
{
    GString *text = g_string_new(NULL);
    EACH_AT (problem, proof, "problems") {
        if (function && !text_is(problem, "function", function))
            continue;
        g_autofree char *line = describe_problem(problem);
        g_string_append_printf(text, "%s\n", line);
    }
    return g_string_free(text, FALSE);
}

static void add_proofs(struct suite *suite, const json_t *results)
{
    EACH_AT (proof, results, "proofs") {
        g_autofree char *group =
            g_strjoin(".", text_at(proof, "allocator"), text_at(proof, "machine"), NULL);
        g_autofree char *summary = describe_proof(proof);
        g_autofree char *all = problems_text(proof, NULL);
        add_case(suite, group, flag_at(proof, "partial") ? "partial proof" : "whole proof", 0,
                 text_at(proof, "status"), summary, all);
        EACH_AT (function, proof, "functions") {
            g_autofree char *own = problems_text(proof, text_at(function, "name"));
            add_case(suite, group, text_at(function, "name"), number_at(function, "seconds"),
                     text_at(function, "status"), "not proved", own);
        }
    }
}

static void add_fuzzing(struct suite *suite, const json_t *results)
{
    EACH_AT (campaign, results, "campaigns") {
        g_autofree char *summary = describe_campaign(campaign);
        g_autofree char *name =
            g_strdup_printf("%s %zu", text_at(campaign, "engine"), campaign_index + 1);
        add_case(suite, text_at(campaign, "target"), name, number_at(campaign, "seconds"),
                 flag_at(campaign, "in_baseline") ? "known" : text_at(campaign, "status"), summary,
                 "");
        EACH_AT (script, campaign, "scripts")
            add_case(suite, text_at(campaign, "target"), text_at(script, "script"), 0,
                     flag_at(campaign, "in_baseline") && text_is(script, "status", "failed")
                         ? "known"
                         : text_at(script, "status"),
                     text_at(script, "cause"), "");
    }
    EACH_AT (finding, results, "findings") {
        g_autofree char *detail = describe_finding(finding);
        add_case(suite, text_at(finding, "target"), text_at(finding, "id"), 0,
                 finding_is_accepted(finding) ? "known" : "failed", text_at(finding, "summary"),
                 detail);
    }
}

static void add_runs(struct suite *suite, const json_t *results)
{
    EACH_AT (change, results, "changes")
        if (flag_at(change, "worse"))
            add_case(suite, text_at(change, "target"), text_at(change, "message"), 0, "failed",
                     text_at(change, "kind"), "");
    EACH_AT (run, results, "runs") {
        g_autofree char *command = describe_command(json_object_get(run, "command"));
        EACH_AT (error, run, "errors")
            add_case(suite, "errors", command, 0, "incomplete", "the run is incomplete",
                     text_of(error));
    }
    g_autofree char *summary = describe_results(results);
    add_case(suite, "heapproof", "verdict", 0, text_at(results, "verdict"), summary, "");
}

void render_junit(GString *out, const json_t *results)
{
    static const struct {
        const char *name;
        void (*fill)(struct suite *suite, const json_t *results);
    } suites[] = {{"prove", add_proofs}, {"fuzz", add_fuzzing}, {"run", add_runs}};
    g_string_append(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                         "<testsuites name=\"heapproof\">\n");
    for (size_t i = 0; i < G_N_ELEMENTS(suites); i++) {
        g_autoptr(GString) cases = g_string_new(NULL);
        json_auto_t *uses = json_object();
        struct suite suite = {.name = suites[i].name, .cases = cases, .uses = uses};
        suites[i].fill(&suite, results);
        if (suite.tests)
            g_string_append_printf(out,
                                   " <testsuite name=\"%s\" tests=\"%u\" failures=\"%u\" "
                                   "errors=\"%u\" skipped=\"%u\">\n%s </testsuite>\n",
                                   suite.name, suite.tests, suite.failures, suite.errors,
                                   suite.skipped, cases->str);
    }
    g_string_append(out, "</testsuites>\n");
}
