/* The campaigns in index.html. */
#include "reports/describe.h"
#include "reports/html/html.h"

static double percent(double part, double whole)
{
    return whole > 0 ? CLAMP(100 * (part / whole), 0, 100) : 0;
}

static void add_mix(GString *out, const json_t *campaign)
{
    json_t *operations = json_object_get(campaign, "operations"), *count = NULL;
    const char *name = NULL;
    double most = 0;
    json_object_foreach (operations, name, count)
        most = MAX(most, json_number_value(count));
    markup(out, "<div><h4>Operations</h4><div class=\"mix\">");
    json_object_foreach (operations, name, count) {
        g_autofree char *number = describe_count(json_number_value(count));
        markup(out, "<span>%s</span><i style=\"width:%.1f%%\"></i><span class=\"number\">%s</span>",
               name, percent(json_number_value(count), most), number);
    }
    g_autofree char *served = describe_count(number_at(campaign, "served"));
    g_autofree char *refused = describe_count(number_at(campaign, "refused"));
    markup(out, "</div><p>%s requests served, %s refused.</p></div>\n", served, refused);
}

static void add_plot(GString *out, const json_t *campaign)
{
    double longest = 0, most = 0;
    EACH_AT (point, campaign, "timeline") {
        longest = MAX(longest, number_at(point, "seconds"));
        most = MAX(most, number_at(point, "features"));
    }
    if (most <= 0 || length_at(campaign, "timeline") < 2)
        return;
    g_autofree char *top = describe_count(most);
    markup(out,
           "<h4>Coverage over time</h4><small>%s features, as the engine counts them</small>"
           "<svg class=\"plot\" role=\"img\" aria-label=\"coverage over time\" "
           "viewBox=\"0 -2 100 102\" preserveAspectRatio=\"none\"><polyline points=\"0,100",
           top);
    EACH_AT (point, campaign, "timeline")
        markup(out, " %.1f,%.1f", percent(number_at(point, "seconds"), longest),
               100 - percent(number_at(point, "features"), most));
    markup(out, "\"/></svg><div class=\"ends\"><small>0</small><small>%.1f s</small></div>\n",
           longest);
}

static void add_totals(GString *out, const json_t *totals)
{
    static const char *const sources[] = {"walker", "model"};
    if (!totals)
        return;
    markup(out,
           "<h4>Walker against model</h4><table><tr><th><small>summed over all steps</small></th>"
           "<th class=\"number\">used</th><th class=\"number\">free</th></tr>");
    for (size_t i = 0; i < G_N_ELEMENTS(sources); i++) {
        const json_t *own = json_object_get(totals, sources[i]);
        g_autofree char *used = describe_count(number_at(own, "used"));
        g_autofree char *unused = describe_count(number_at(own, "free"));
        markup(out, "<tr><td>%s</td><td class=\"number\">%s</td><td class=\"number\">%s</td></tr>",
               sources[i], used, unused);
    }
    bool agree =
        json_equal(json_object_get(totals, sources[0]), json_object_get(totals, sources[1]));
    markup(out, "</table><p>They %s.</p>\n", agree ? "agree" : "differ");
}

static void add_missed_lines(GString *out, const json_t *coverage)
{
    markup(out, "<dt>missed lines</dt><dd>");
    const char *file = NULL;
    EACH_AT (line, coverage, "missed") {
        if (file && text_is(line, "file", file))
            markup(out, ", ");
        else
            markup(out,
                   file ? "<br/><code>%s</code>: " : "<code>%s</code>: ", text_at(line, "file"));
        file = text_at(line, "file");
        markup(out, "%lld", integer_at(line, "line"));
    }
    markup(out, "%s</dd>", file ? "" : coverage ? "none" : "coverage was not measured");
}

static void add_settings(GString *out, const json_t *campaign)
{
    markup(out, "<dl>");
    add_missed_lines(out, json_object_get(campaign, "coverage"));
    markup(out, "<dt>checks</dt><dd>");
    EACH_AT (check, campaign, "checks")
        markup(out, "%s%s", check_index ? ", " : "", text_at(check, "rule"));
    markup(out, "</dd>");
    static const char *const lists[] = {"off", "flags", "uninstrumented"};
    for (size_t i = 0; i < G_N_ELEMENTS(lists); i++) {
        if (length_at(campaign, lists[i]) == 0)
            continue;
        markup(out, "<dt>%s</dt><dd>", lists[i]);
        html_words(out, json_object_get(campaign, lists[i]));
        markup(out, "</dd>");
    }
    if (*text_at(campaign, "script"))
        markup(out, "<dt>script</dt><dd>%s</dd>", text_at(campaign, "script"));
    markup(out, "</dl>\n");
}

void html_campaigns(GString *out, const json_t *results)
{
    if (length_at(results, "campaigns"))
        markup(out, "<h2>Campaigns</h2>\n");
    EACH_AT (campaign, results, "campaigns") {
        g_autofree char *summary = describe_campaign(campaign);
        markup(out, "<details class=\"card\"");
        if (campaign_index == 0)
            markup(out, " open=\"\"");
        markup(out, "><summary><b>%s</b>, %s ", text_at(campaign, "target"),
               text_at(campaign, "engine"));
        html_badge(out, text_at(campaign, "status"));
        markup(out, " <span class=\"dim\">%s</span></summary>\n<div class=\"columns\">", summary);
        add_mix(out, campaign);
        markup(out, "<div>");
        add_plot(out, campaign);
        add_totals(out, json_object_get(campaign, "totals"));
        markup(out, "</div></div>");
        add_settings(out, campaign);
        markup(out, "</details>\n");
    }
}
