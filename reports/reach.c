#include "reports/reach.h"

typedef bool campaign_has(const json_t *campaign, const char *name);

static bool checks(const json_t *campaign, const char *rule)
{
    EACH_AT (check, campaign, "checks")
        if (text_is(check, "rule", rule))
            return true;
    return false;
}

static bool offers(const json_t *campaign, const char *operation)
{
    return json_object_get(json_object_get(campaign, "operations"), operation);
}

static bool leaves_on(const json_t *campaign, const char *name)
{
    EACH_AT (off, campaign, "off")
        if (g_str_equal(text_of(off), name))
            return false;
    return true;
}

static void note_if_none_has(GString *names, const json_t *campaigns, campaign_has *has,
                             const char *name)
{
    EACH (campaign, campaigns)
        if (has(campaign, name))
            return;
    g_string_append_printf(names, "%s%s", names->len ? ", " : "", name);
}

/* A campaign stands in for a replay, but no replay for a campaign. A board and the host do not
 * stand in for each other. */
static json_t *stand_ins(const json_t *results, const json_t *earlier, bool or_failed)
{
    json_t *found = json_array();
    EACH_AT (campaign, results, "campaigns")
        if (text_is(campaign, "target", text_at(earlier, "target")) &&
            integer_at(campaign, "bits") == integer_at(earlier, "bits") &&
            text_is(campaign, "engine", "board") == text_is(earlier, "engine", "board") &&
            (text_is(campaign, "kind", "campaign") || !text_is(earlier, "kind", "campaign")) &&
            (text_is(campaign, "status", "passed") ||
             (or_failed && text_is(campaign, "status", "failed"))))
            json_array_append(found, campaign);
    return found;
}

static void add_sentence(GPtrArray *lost, const char *what, GString *names)
{
    if (names->len)
        g_ptr_array_add(lost, g_strdup_printf("%s: %s", what, names->str));
    g_string_truncate(names, 0);
}

GPtrArray *reach_lost(const json_t *results, const json_t *earlier, bool or_failed)
{
    GPtrArray *lost = g_ptr_array_new_with_free_func(g_free);
    json_auto_t *campaigns = stand_ins(results, earlier, or_failed);
    if (json_array_size(campaigns) == 0) {
        g_ptr_array_add(lost,
                        g_strdup_printf("there is no %s%s for %lld bits", text_at(earlier, "kind"),
                                        text_is(earlier, "engine", "board") ? " on a board" : "",
                                        integer_at(earlier, "bits")));
        return lost;
    }
    g_autoptr(GString) names = g_string_new(NULL);
    EACH_AT (check, earlier, "checks")
        note_if_none_has(names, campaigns, checks, text_at(check, "rule"));
    add_sentence(lost, "no longer checked", names);

    const char *operation = NULL;
    json_t *count = NULL;
    json_object_foreach (json_object_get(earlier, "operations"), operation, count)
        note_if_none_has(names, campaigns, offers, operation);
    add_sentence(lost, "no longer tried", names);

    EACH_AT (off, json_array_get(campaigns, 0), "off")
        if (leaves_on(earlier, text_of(off)))
            note_if_none_has(names, campaigns, leaves_on, text_of(off));
    add_sentence(lost, "now switched off", names);
    return lost;
}
