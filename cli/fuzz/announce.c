#include "cli/fuzz/announce.h"

#include <string.h>

#include "cli/progress.h"
#include "reports/describe.h"

#define MOST_SYMPTOMS 8

static bool is_news(const struct target *target, const json_t *finding)
{
    json_auto_t *name = results_text(target->name);
    return json_equal(json_object_get(finding, "target"), name) && !flag_at(finding, "known");
}

unsigned announce_count(const struct target *target)
{
    unsigned count = 0;
    EACH (finding, target->run->findings)
        count += is_news(target, finding);
    return count;
}

static void print_steps(const json_t *finding)
{
    int width = 0;
    EACH_AT (step, finding, "steps")
        width = MAX(width, (int)strlen(text_at(step, "text")));
    if (integer_at(json_array_get(json_object_get(finding, "steps"), 0), "step") > 0)
        say("        ...");
    EACH_AT (step, finding, "steps") {
        bool fails = step_index + 1 == length_at(finding, "steps") &&
                     integer_at(step, "step") == integer_at(finding, "step");
        const char *remark = fails ? "<-- here" : text_at(step, "outcome");
        g_autofree char *requests = describe_hidden_requests(step);
        say("  %4lld  %-*s%s%s", integer_at(step, "step"), *remark ? width : 0,
            text_at(step, "text"),
            !*remark ? ""
            : fails  ? "  "
                     : "  # ",
            remark);
        if (requests)
            say("          # %s", requests);
    }
}

static void print_finding(const struct target *target, const json_t *finding)
{
    g_autofree char *replay = describe_command(json_object_get(finding, "replay"));
    g_autoptr(GPtrArray) facts = describe_facts(finding);
    say("%s", "");
    say("%s: %s [%s] at step %lld", target->name, text_at(finding, "summary"),
        text_at(finding, "rule"), integer_at(finding, "step"));
    print_steps(finding);
    for (guint at = 0; at < facts->len; at += 2) {
        g_autofree char *label = g_strconcat(facts->pdata[at], ":", NULL);
        say("  %-10s%s", label, (char *)facts->pdata[at + 1]);
    }
    EACH_AT (symptom, finding, "symptoms") {
        g_autofree char *text = describe_symptom(symptom);
        if (symptom_index < MOST_SYMPTOMS)
            say("  %-10s%s", symptom_index ? "" : "also:", text);
    }
    if (length_at(finding, "symptoms") > MOST_SYMPTOMS)
        say("            and %zu more in the report",
            length_at(finding, "symptoms") - MOST_SYMPTOMS);
    say("  program:  %s/%s", target->run->out, text_at(finding, "program"));
    say("  replay:   %s", replay);
}

void announce_findings(const struct target *target)
{
    EACH (finding, target->run->findings)
        if (is_news(target, finding))
            print_finding(target, finding);
    if (announce_count(target))
        say("%s", "");
}
