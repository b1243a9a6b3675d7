#include "reports/results.h"

#include <string.h>

const char *const results_properties[] = {"safety", "invariant", "placement", "contents",
                                          "policy", "refusal",   "walker",    NULL};

const char *const results_machines[] = {"x86_64", "x86_32", NULL};
const char *const results_coverage_units[] = {"lines", "branches", NULL};
const char *const results_finding_files[] = {"script", "program", NULL};

json_t *results_new(void)
{
    return json_pack("{s:i, s:s, s:[], s:[], s:[], s:[]}", "format", RESULTS_FORMAT, "verdict",
                     verdict_name(VERDICT_INCOMPLETE), "runs", "proofs", "campaigns", "findings");
}

static size_t count_status(const json_t *results, const char *status)
{
    size_t count = 0;
    EACH_AT (proof, results, "proofs")
        count += text_is(proof, "status", status);
    EACH_AT (campaign, results, "campaigns")
        count += flag_at(campaign, "in_baseline") ? strcmp(status, "passed") == 0
                                                  : text_is(campaign, "status", status);
    return count;
}

bool change_is_loss(const json_t *change)
{
    return flag_at(change, "worse") && !text_is(change, "kind", "new finding");
}

bool results_have_errors(const json_t *results)
{
    EACH_AT (run, results, "runs")
        if (length_at(run, "errors"))
            return true;
    return false;
}

enum verdict results_verdict(const json_t *results)
{
    EACH_AT (finding, results, "findings")
        if (!finding_is_accepted(finding))
            return VERDICT_FAILED;
    EACH_AT (change, results, "changes")
        if (flag_at(change, "worse"))
            return VERDICT_FAILED;
    if (count_status(results, "failed"))
        return VERDICT_FAILED;
    if (results_have_errors(results))
        return VERDICT_INCOMPLETE;
    size_t checks = length_at(results, "proofs") + length_at(results, "campaigns");
    return checks && count_status(results, "passed") == checks ? VERDICT_PASSED
                                                               : VERDICT_INCOMPLETE;
}

const char *verdict_name(enum verdict verdict)
{
    static const char *const names[] = {[VERDICT_PASSED] = "passed",
                                        [VERDICT_FAILED] = "failed",
                                        [VERDICT_INCOMPLETE] = "incomplete"};
    return names[verdict];
}

bool finding_is_excused(const json_t *finding)
{
    return flag_at(finding, "known") || flag_at(finding, "in_baseline");
}

bool finding_is_accepted(const json_t *finding)
{
    EACH_AT (symptom, finding, "symptoms")
        if (!finding_is_excused(symptom))
            return false;
    return finding_is_excused(finding);
}

bool finding_file_is_safe(const char *name)
{
    return g_regex_match_simple("^findings/[A-Za-z0-9][A-Za-z0-9_.-]*\\.(hps|c)\\z", name,
                                G_REGEX_RAW, 0);
}

json_t *results_text(const char *bytes)
{
    g_autofree char *valid = g_utf8_make_valid(bytes, -1);
    return json_string(valid);
}

json_t *results_texts(const char *const *words)
{
    json_t *array = json_array();
    for (; *words; words++)
        json_array_append_new(array, results_text(*words));
    return array;
}
