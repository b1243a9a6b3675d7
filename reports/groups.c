#include "reports/groups.h"

json_t *group_members(json_t *finding)
{
    json_t *members = json_pack("[O]", finding);
    EACH_AT (symptom, finding, "symptoms")
        json_array_append(members, symptom);
    return members;
}

json_t *groups_flatten(const json_t *results)
{
    json_t *all = json_array();
    EACH_AT (finding, results, "findings") {
        json_auto_t *members = group_members(finding);
        json_array_extend(all, members);
    }
    return all;
}

const char *finding_identity(const json_t *finding)
{
    return text_at(finding, json_object_get(finding, "same_as") ? "same_as" : "id");
}

/* 0 if it needs nothing unusual, 1 if what it needs happens in practice, 2 if hardly ever. */
static int rarity(const json_t *finding)
{
    static const char *const common[] = {"dirty-arenas", "odd-arenas", "zero-sizes", "schedules",
                                         NULL};
    int most = 0;
    EACH_AT (need, finding, "needs")
        most = MAX(most, g_strv_contains(common, text_of(need)) ? 1 : 2);
    return most;
}

bool finding_is_rare(const json_t *finding)
{
    return rarity(finding) == 2;
}

/* Undefined behaviour that the steps survived matters less than a broken heap. */
static int by_urgency(const void *left_item, const void *right_item)
{
    const json_t *left = *(json_t *const *)left_item, *right = *(json_t *const *)right_item;
    int order = rarity(left) - rarity(right);
    return order ? order : flag_at(left, "survived") - flag_at(right, "survived");
}

static int by_fitness_to_lead(const void *left_item, const void *right_item)
{
    const json_t *left = *(json_t *const *)left_item, *right = *(json_t *const *)right_item;
    json_int_t longer = integer_at(left, "step") - integer_at(right, "step");
    int order = by_urgency(left_item, right_item);
    return order ? order : (longer > 0) - (longer < 0);
}

static bool are_kin(const json_t *left, const json_t *right)
{
    if (!text_is(left, "target", text_at(right, "target")) ||
        flag_at(left, "known") != flag_at(right, "known"))
        return false;
    EACH_AT (one, left, "clues")
        EACH_AT (other, right, "clues")
            if (json_equal(one, other))
                return true;
    return false;
}

/* Takes the first of `left`, and all that are linked to it, out of there. Returns their leader. */
static json_t *take_group(GPtrArray *left)
{
    g_autoptr(GPtrArray) group = g_ptr_array_new();
    g_ptr_array_add(group, g_ptr_array_remove_index(left, 0));
    for (guint reached = 0; reached < group->len; reached++) {
        for (guint at = 0; at < left->len;)
            if (are_kin(group->pdata[reached], left->pdata[at]))
                g_ptr_array_add(group, g_ptr_array_remove_index(left, at));
            else
                at++;
    }
    g_ptr_array_sort(group, by_fitness_to_lead);
    json_t *leader = group->pdata[0];
    if (group->len > 1)
        json_object_set_new(leader, "symptoms", json_array());
    for (guint at = 1; at < group->len; at++)
        json_array_append(json_object_get(leader, "symptoms"), group->pdata[at]);
    return leader;
}

void groups_arrange(json_t *results, json_t *members)
{
    g_autoptr(GPtrArray) left = g_ptr_array_new();
    g_autoptr(GPtrArray) leaders = g_ptr_array_new();
    EACH (member, members) {
        json_object_del(member, "symptoms");
        g_ptr_array_add(left, member);
    }
    while (left->len)
        g_ptr_array_add(leaders, take_group(left));
    g_ptr_array_sort(leaders, by_urgency); /* which keeps the order of equals */
    json_t *findings = json_object_get(results, "findings");
    json_array_clear(findings);
    for (guint at = 0; at < leaders->len; at++)
        json_array_append(findings, leaders->pdata[at]);
}
