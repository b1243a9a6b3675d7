/* results.sarif, in SARIF 2.1.0. */
#include <string.h>

#include "reports/describe.h"
#include "reports/formats.h"
#include "reports/text.h"

/* In a SARIF message braces are placeholders and brackets make links. */
static json_t *message(const char *text)
{
    g_autofree char *printable = text_printable(*text ? text : "(no message)");
    g_autoptr(GString) escaped = g_string_new(NULL);
    for (const char *at = printable; *at; at++) {
        if (strchr("{}", *at))
            g_string_append_c(escaped, *at);
        bool before_bracket = *at == '\\' && strspn(at + strspn(at, "\\"), "[]") > 0;
        if (strchr("[]", *at) || before_bracket)
            g_string_append_c(escaped, '\\');
        g_string_append_c(escaped, *at);
    }
    return json_pack("{s:s}", "text", escaped->str);
}

static json_t *location(const char *file, json_int_t line, const char *function)
{
    g_autofree char *path = g_uri_escape_string(file, "/", FALSE);
    json_t *physical =
        json_pack("{s:{s:s+}}", "artifactLocation", "uri", *file == '/' ? "file://" : "", path);
    if (line > 0)
        json_object_set_new(physical, "region", json_pack("{s:I}", "startLine", line));
    json_t *place = json_pack("{s:o}", "physicalLocation", physical);
    if (*function)
        json_object_set_new(place, "logicalLocations",
                            json_pack("[{s:s, s:s}]", "name", function, "kind", "function"));
    return place;
}

struct log {
    json_t *rules; /* by id */
    json_t *results;
};

struct rule {
    const char *family, *name, *meaning, *help;
};

/* Code-scanning services drop a result that has no location, so every one gets some file. */
static json_t *add_result(struct log *log, struct rule rule, const char *text, const json_t *place,
                          const char *fallback)
{
    g_autofree char *id = g_strconcat(rule.family, "/", rule.name, NULL);
    json_object_set_new(log->rules, id,
                        json_pack("{s:s, s:o, s:o, s:o}", "id", id, "shortDescription",
                                  message(rule.meaning), "fullDescription", message(rule.meaning),
                                  "help", message(rule.help)));
    const char *file = *text_at(place, "path")   ? text_at(place, "path")
                       : *text_at(place, "file") ? text_at(place, "file")
                                                 : fallback;
    json_t *result = json_pack("{s:s, s:s, s:o, s:[o]}", "ruleId", id, "level", "error", "message",
                               message(text), "locations",
                               location(*file ? file : "results.json", integer_at(place, "line"),
                                        text_at(place, "function")));
    json_array_append_new(log->results, result);
    return result;
}

static void add_finding(struct log *log, const json_t *finding)
{
    g_autofree char *detail = describe_finding(finding);
    g_autofree char *text = g_strdup_printf("%s: %s\n\n%s", text_at(finding, "target"),
                                            text_at(finding, "summary"), detail);
    const struct rule rule = {"fuzz", text_at(finding, "rule"), text_at(finding, "summary"),
                              "The message has the steps, and the command that replays them."};
    const json_t *place = json_object_get(finding, "location");
    json_t *result = add_result(log, rule, text, place ? place : json_object_get(finding, "entry"),
                                text_at(finding, "script"));
    /* GitHub reads only the second. */
    json_object_set_new(result, "partialFingerprints",
                        json_pack("{s:s, s:s}", "heapproofFinding/v1", text_at(finding, "id"),
                                  "primaryLocationLineHash", text_at(finding, "id")));
}

static const char *first_source(const json_t *results, const char *target)
{
    static const char *const lists[][2] = {{"proofs", "allocator"}, {"campaigns", "target"}};
    for (size_t i = 0; i < G_N_ELEMENTS(lists); i++) {
        EACH_AT (entry, results, lists[i][0]) {
            const char *source = text_of(json_array_get(json_object_get(entry, "sources"), 0));
            if (text_is(entry, lists[i][1], target) && g_str_has_suffix(source, ".c"))
                return source;
        }
    }
    return "";
}

static json_t *invocation(const json_t *run)
{
    json_t *notifications = json_array();
    EACH_AT (error, run, "errors")
        json_array_append_new(notifications, json_pack("{s:s, s:o}", "level", "error", "message",
                                                       message(text_of(error))));
    g_autofree char *command = describe_command(json_object_get(run, "command"));
    return json_pack("{s:s, s:b, s:o}", "commandLine", command, "executionSuccessful",
                     length_at(run, "errors") == 0, "toolExecutionNotifications", notifications);
}

void render_sarif(GString *out, const json_t *results)
{
    static const struct rule loss = {
        "baseline", "loss", "A proof or coverage was lost",
        "The baseline had it. Bring it back, or make this run the baseline."};
    json_auto_t *rules_by_id = json_object();
    struct log log = {rules_by_id, json_array()};
    /* GitHub would open an alert for a known finding, even one that is marked as suppressed. */
    EACH_AT (finding, results, "findings")
        if (!finding_is_accepted(finding))
            add_finding(&log, finding);
    EACH_AT (proof, results, "proofs") {
        const char *source = text_of(json_array_get(json_object_get(proof, "sources"), 0));
        EACH_AT (problem, proof, "problems") {
            g_autofree char *text = g_strdup_printf(
                "%s on %s: %s: %s", text_at(proof, "allocator"), text_at(proof, "machine"),
                text_at(problem, "function"), text_at(problem, "message"));
            const struct rule rule = {"prove", text_at(problem, "rule"), "A proof has a gap",
                                      "heapproof's docs/mending-proofs.md says what to do."};
            add_result(&log, rule, text, problem, source);
        }
    }
    EACH_AT (change, results, "changes") {
        g_autofree char *text =
            g_strjoin(": ", text_at(change, "target"), text_at(change, "message"), NULL);
        if (change_is_loss(change))
            add_result(&log, loss, text, NULL, first_source(results, text_at(change, "target")));
    }

    json_t *invocations = json_array(), *rules = json_array(), *rule = NULL;
    EACH_AT (run, results, "runs")
        json_array_append_new(invocations, invocation(run));
    const char *id = NULL;
    json_object_foreach (rules_by_id, id, rule)
        json_array_append(rules, rule);
    json_auto_t *sarif =
        json_pack("{s:s, s:s, s:[{s:{s:{s:s, s:s, s:o}}, s:o, s:o, s:{s:s}}]}", "$schema",
                  "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/"
                  "sarif-schema-2.1.0.json",
                  "version", "2.1.0", "runs", "tool", "driver", "name", "heapproof", "version",
                  HEAPPROOF_VERSION, "rules", rules, "invocations", invocations, "results",
                  log.results, "properties", "verdict", text_at(results, "verdict"));
    render_json(out, sarif);
}
