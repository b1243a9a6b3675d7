#include "reports/merge.h"

#include "reports/groups.h"
#include "reports/text.h"

static bool is_same_site(const json_t *left, const json_t *right)
{
    const json_t *one = json_object_get(left, "location");
    const json_t *other = json_object_get(right, "location");
    g_autofree char *one_gist = text_gist(text_at(left, "seen"));
    g_autofree char *other_gist = text_gist(text_at(right, "seen"));
    return text_is(left, "rule", "undefined-behaviour") &&
           text_is(right, "rule", text_at(left, "rule")) && one &&
           text_is(one, "file", text_at(other, "file")) &&
           text_is(one, "function", text_at(other, "function")) &&
           g_str_equal(one_gist, other_gist);
}

static size_t count_like_sites(const json_t *results, const json_t *finding, bool only_exact)
{
    json_auto_t *all = groups_flatten(results);
    size_t count = 0;
    EACH (other, all)
        count += text_is(other, "target", text_at(finding, "target")) && *text_at(other, "site") &&
                 is_same_site(other, finding) &&
                 (!only_exact || text_is(other, "site", text_at(finding, "site")));
    return count;
}

/* Undefined behaviour is reported for the first call that reaches it, which is part of its id. Its
 * lines move, so it is known by its function; but that must not have more such sites than before. */
bool results_have_fault(const json_t *results, const json_t *finding, const json_t *its_results)
{
    size_t sites = *text_at(finding, "site") ? count_like_sites(results, finding, false) : 0;
    if (sites)
        return count_like_sites(results, finding, true) ||
               sites >= count_like_sites(its_results, finding, false);
    json_auto_t *all = groups_flatten(results);
    EACH (other, all)
        if (text_is(other, "target", text_at(finding, "target")) &&
            (g_str_equal(finding_identity(other), finding_identity(finding)) ||
             is_same_site(other, finding)))
            return true;
    return false;
}

/* One that fails the run comes before one that does not. */
static bool is_better(const json_t *finding, const json_t *kept)
{
    if (flag_at(finding, "known") != flag_at(kept, "known"))
        return flag_at(kept, "known");
    if (finding_is_rare(finding) != finding_is_rare(kept))
        return finding_is_rare(kept);
    return integer_at(finding, "step") < integer_at(kept, "step");
}

static void merge_finding(json_t *all, json_t *finding)
{
    EACH (kept, all) {
        if (!text_is(kept, "id", text_at(finding, "id")) ||
            !text_is(kept, "target", text_at(finding, "target")))
            continue;
        json_t *better = is_better(finding, kept) ? finding : kept;
        json_auto_t *clues = json_copy(json_object_get(better == kept ? finding : kept, "clues"));
        if (clues && !json_is_array(json_object_get(better, "clues")))
            json_object_set_new(better, "clues", json_array());
        EACH (clue, clues)
            results_append_once(json_object_get(better, "clues"), clue);
        json_array_set(all, kept_index, better);
        return;
    }
    json_array_append(all, finding);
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
    json_auto_t *all = groups_flatten(results);
    json_auto_t *incoming = groups_flatten(more);
    EACH (finding, incoming) {
        json_object_del(finding, "in_baseline");
        merge_finding(all, finding);
    }
    groups_arrange(results, all);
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
