#include "reports/merge.h"

json_t *results_same_finding(const json_t *results, const json_t *finding)
{
    EACH_AT (other, results, "findings")
        if (text_is(other, "id", text_at(finding, "id")) &&
            text_is(other, "target", text_at(finding, "target")))
            return other;
    return NULL;
}

/* One that fails the run comes before one that does not. */
static bool is_better(const json_t *finding, const json_t *kept)
{
    if (flag_at(finding, "known") != flag_at(kept, "known"))
        return flag_at(kept, "known");
    return integer_at(finding, "step") < integer_at(kept, "step");
}

static void merge_finding(json_t *results, json_t *finding)
{
    json_t *findings = json_object_get(results, "findings");
    const json_t *same = results_same_finding(results, finding);
    if (!same)
        json_array_append(findings, finding);
    EACH (kept, findings)
        if (kept == same && is_better(finding, kept))
            json_array_set(findings, kept_index, finding);
}

void results_append_once(json_t *list, json_t *entry)
{
    EACH (other, list)
        if (json_equal(other, entry))
            return;
    json_array_append(list, entry);
}

void results_merge(json_t *results, json_t *more)
{
    static const char *const lists[] = {"runs", "proofs", "campaigns"};
    for (size_t i = 0; i < G_N_ELEMENTS(lists); i++) {
        EACH_AT (entry, more, lists[i]) {
            json_object_del(entry, "in_baseline");
            results_append_once(json_object_get(results, lists[i]), entry);
        }
    }
    EACH_AT (finding, more, "findings") {
        json_object_del(finding, "in_baseline");
        merge_finding(results, finding);
    }
}

void results_keep_losses(json_t *results, const json_t *more)
{
    EACH_AT (change, more, "changes") {
        if (!change_is_loss(change))
            continue;
        if (!json_object_get(results, "changes"))
            json_object_set_new(results, "changes", json_array());
        results_append_once(json_object_get(results, "changes"), change);
    }
}
