#include "reports/results.h"

#include <string.h>

const char *const results_properties[] = {"safety", "invariant", "placement", "contents",
                                          "policy", "refusal",   "walker",    NULL};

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
        count += text_is(campaign, "status", status);
    return count;
}

enum verdict results_verdict(const json_t *results)
{
    EACH_AT (finding, results, "findings")
        if (!flag_at(finding, "known"))
            return VERDICT_FAILED;
    if (count_status(results, "failed"))
        return VERDICT_FAILED;
    EACH_AT (run, results, "runs")
        if (length_at(run, "errors"))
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

const char *text_at(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

json_int_t integer_at(const json_t *object, const char *key)
{
    return json_integer_value(json_object_get(object, key));
}

double number_at(const json_t *object, const char *key)
{
    return json_number_value(json_object_get(object, key));
}

bool flag_at(const json_t *object, const char *key)
{
    return json_is_true(json_object_get(object, key));
}

size_t length_at(const json_t *object, const char *key)
{
    return json_array_size(json_object_get(object, key));
}

bool text_is(const json_t *object, const char *key, const char *value)
{
    return strcmp(text_at(object, key), value) == 0;
}
