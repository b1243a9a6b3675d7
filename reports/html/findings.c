/* The findings in index.html, each with a picture of the heap after every step. */
#include <math.h>
#include <stdlib.h>

#include "reports/describe.h"
#include "reports/html/html.h"

/* More than this in one picture would be narrower than a pixel. Offending blocks are always drawn. */
enum {
    MOST_BLOCKS = 200
};

/* One scale for all of a finding's pictures. The stretch between two neighbouring edges gets a
 * width that grows with the logarithm of its length, so that an overlap of one byte shows beside a
 * block of a megabyte. */
struct edge {
    double offset, position;
};

static int by_offset(const void *left_item, const void *right_item)
{
    const struct edge *left = left_item, *right = right_item;
    return (left->offset > right->offset) - (left->offset < right->offset);
}

static bool is_drawn(const json_t *block, size_t index)
{
    return index < MOST_BLOCKS || flag_at(block, "offending");
}

static double arena_bytes(const json_t *finding, const json_t *step)
{
    return number_at(json_object_get(step, "arena") ? step : finding, "arena");
}

static void add_edges(GArray *edges, double offset, double size)
{
    const struct edge both[] = {{offset, 0}, {offset + size, 0}};
    g_array_append_vals(edges, both, 2);
}

static GArray *make_scale(const json_t *finding)
{
    GArray *edges = g_array_new(FALSE, FALSE, sizeof(struct edge));
    EACH_AT (step, finding, "steps") {
        add_edges(edges, 0, arena_bytes(finding, step));
        EACH_AT (block, step, "blocks")
            if (is_drawn(block, block_index))
                add_edges(edges, number_at(block, "offset"), number_at(block, "size"));
    }
    g_array_sort(edges, by_offset);
    struct edge *edge = (struct edge *)(void *)edges->data;
    for (guint i = 1; i < edges->len; i++)
        edge[i].position = edge[i - 1].position + log2(1 + (edge[i].offset - edge[i - 1].offset));
    return edges;
}

/* As a percentage of the picture's width. */
static double position_of(const GArray *scale, double offset)
{
    const struct edge key = {offset, 0};
    const struct edge *edge = bsearch(&key, scale->data, scale->len, sizeof key, by_offset);
    double width = g_array_index(scale, struct edge, scale->len - 1).position;
    return edge && width > 0 ? 100 * edge->position / width : 0;
}

static void add_box(GString *out, const GArray *scale, const char *kind, const char *name,
                    double offset, double size)
{
    double left = position_of(scale, offset);
    markup(out,
           "<div class=\"%s\" style=\"left:%.2f%%;width:%.2f%%\" title=\"%s: %.0f bytes at %.0f\">"
           "%s</div>",
           kind, left, MAX(position_of(scale, offset + size) - left, 0), *name ? name : kind, size,
           offset, name);
}

static void add_step(GString *out, const json_t *finding, const json_t *step, const GArray *scale,
                     bool fails)
{
    markup(out,
           "<div class=\"step%s\"><div><code><span class=\"dim\">%lld</span> "
           "%s</code><small>%s</small>",
           fails ? " fails" : "", integer_at(step, "step"), text_at(step, "text"),
           text_at(step, "outcome"));
    g_autofree char *requests = describe_hidden_requests(step);
    if (requests)
        markup(out, "<small>%s</small>", requests);
    if (fails)
        markup(out, "<small class=\"culprit\"><b>fails here</b></small>");
    EACH_AT (block, step, "blocks")
        if (flag_at(block, "offending"))
            markup(out, "<small class=\"culprit\">%s: %lld bytes at offset %lld</small>",
                   text_at(block, "name"), integer_at(block, "size"), integer_at(block, "offset"));
    if (length_at(step, "blocks") > MOST_BLOCKS)
        markup(out, "<small>only the first %d blocks are drawn</small>", MOST_BLOCKS);
    markup(out, "</div><div class=\"heap\">");
    if (arena_bytes(finding, step) > 0)
        add_box(out, scale, "arena", "", 0, arena_bytes(finding, step));
    EACH_AT (block, step, "blocks")
        if (is_drawn(block, block_index))
            add_box(out, scale, flag_at(block, "offending") ? "block offending" : "block",
                    text_at(block, "name"), number_at(block, "offset"), number_at(block, "size"));
    markup(out, "</div></div>\n");
}

static void add_files(GString *out, const json_t *finding)
{
    for (const char *const *key = results_finding_files; *key; key++)
        if (finding_file_is_safe(text_at(finding, *key)))
            markup(out, "<dt>%s</dt><dd><a href=\"%s\">%s</a></dd>", *key, text_at(finding, *key),
                   text_at(finding, *key));
}

static void add_finding(GString *out, const json_t *finding)
{
    markup(out, "<h3>");
    html_badge(out, finding_is_accepted(finding) ? "known finding" : "failed");
    markup(out, " %s: %s</h3>\n<dl><dt>rule</dt><dd>%s (%s), at step %lld, found by %s",
           text_at(finding, "target"), text_at(finding, "summary"), text_at(finding, "rule"),
           text_at(finding, "property"), integer_at(finding, "step"), text_at(finding, "engine"));
    if (json_object_get(finding, "seconds"))
        markup(out, " after %.1f s", number_at(finding, "seconds"));
    markup(out, "</dd>");
    g_autoptr(GPtrArray) facts = describe_facts(finding);
    for (guint at = 0; at < facts->len; at += 2)
        markup(out, "<dt>%s</dt><dd>%s</dd>", (char *)facts->pdata[at],
               (char *)facts->pdata[at + 1]);
    add_files(out, finding);
    markup(out, "</dl>\n<p><small>The heap after each step, not to scale. The frame is the arena; "
                "an offending block is red and set lower.</small></p>\n");
    if (integer_at(json_array_get(json_object_get(finding, "steps"), 0), "step") > 1)
        markup(out, "<p><small>The earlier steps are in the script.</small></p>\n");
    g_autoptr(GArray) scale = make_scale(finding);
    EACH_AT (step, finding, "steps")
        add_step(out, finding, step, scale, step_index + 1 == length_at(finding, "steps"));
    html_command(out, json_object_get(finding, "replay"));
    if (*text_at(finding, "sanitizer"))
        markup(out, "<details><summary>The sanitizer's report</summary><pre>%s</pre></details>",
               text_at(finding, "sanitizer"));
}

static void add_group(GString *out, const json_t *finding)
{
    markup(out, "<article class=\"card\">");
    add_finding(out, finding);
    if (length_at(finding, "symptoms"))
        markup(out, "<h4>What seems to have the same cause</h4>");
    EACH_AT (symptom, finding, "symptoms") {
        g_autofree char *title = describe_symptom(symptom);
        markup(out, "<details><summary>%s</summary>", title);
        add_finding(out, symptom);
        markup(out, "</details>\n");
    }
    markup(out, "</article>\n");
}

void html_findings(GString *out, const json_t *results)
{
    if (length_at(results, "findings"))
        markup(out, "<h2>Findings</h2>\n");
    EACH_AT (finding, results, "findings")
        add_group(out, finding);
}
