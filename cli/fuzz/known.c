#include "cli/fuzz/known.h"

#include <string.h>

#include "cli/fuzz/finding.h"
#include "cli/fuzz/heading.h"
#include "cli/fuzz/location.h"
#include "cli/fuzz/store.h"
#include "cli/progress.h"
#include "fuzz/protocol.h"
#include "reports/text.h"

bool known_ignore(const struct target *target, const char *input, const json_t *finding)
{
    size_t count = json_array_size(target->known);
    g_autofree char *path = g_strdup_printf("%s/known/%03zu%s", target->work, count,
                                            flag_at(finding, "known") ? HP_GIVEN_SUFFIX : "");
    g_autofree char *bytes = NULL;
    g_autoptr(GError) error = NULL;
    gsize length = 0;
    if (count == HP_MOST_KNOWN)
        run_error(target->run, "a run can go on past at most %d findings", HP_MOST_KNOWN);
    else if (!g_file_get_contents(input, &bytes, &length, &error) ||
             !g_file_set_contents_full(path, bytes, (gssize)length, G_FILE_SET_CONTENTS_NONE, 0666,
                                       &error))
        run_error(target->run, "%s", error->message);
    else
        return json_array_append(target->known, (json_t *)finding) == 0;
    return false;
}

struct script {
    char *file;
    struct heading heading;
    bool is_done;
};

/* A script may first meet the finding of another, so the surest matches are made first. */
enum match {
    AT_ITS_SITE,
    IN_ITS_FUNCTION,
    AS_A_NEW_FINDING
};

static bool is_at_site(const struct target *target, const struct heading *heading,
                       const struct reply *reply, enum match match)
{
    GStrv place = reply_last(reply, "place");
    if (!heading->function || !place)
        return match != AT_ITS_SITE || !place;
    g_autofree char *site = g_strjoin(":", place[1], place[2], place[3], NULL);
    if (match == AT_ITS_SITE || strcmp(site, heading->site) == 0)
        return strcmp(site, heading->site) == 0;
    json_auto_t *finding = json_object();
    g_free(location_add(finding, target, reply));
    return text_is(json_object_get(finding, "location"), "function", heading->function);
}

static bool is_as_recorded(const struct target *target, const struct heading *heading,
                           const struct reply *reply, enum match match)
{
    /* These rules stand for many faults, which their messages tell apart. */
    static const char *const worded[] = {"undefined-behaviour", "assertion", "walker", NULL};
    GStrv fields = reply_last(reply, "finding");
    if (!fields || !heading->rule)
        return fields;
    g_autofree char *printable = g_strdelimit(text_printable(fields[FINDING_SEEN]), "\n", ' ');
    g_autofree char *recorded = g_strstrip(text_gist(heading->seen));
    g_autofree char *seen = g_strstrip(text_gist(printable));
    return strcmp(fields[FINDING_RULE], heading->rule) == 0 &&
           (!g_strv_contains(worded, heading->rule) || g_str_equal(recorded, seen)) &&
           is_at_site(target, heading, reply, match);
}

static bool went_past_its_own(const struct script *script, const struct reply *reply)
{
    EACH_RECORD (passed, reply, "passed")
        if (!script->heading.rule || strcmp(passed[2], script->heading.rule) == 0)
            return true;
    return false;
}

/* What is off, or a step that did not run, may only keep the fault from showing. */
static void say_why_absent(const struct target *target, const struct script *script,
                           const struct reply *reply)
{
    GStrv verdict = reply_last(reply, "verdict");
    const char *doubt = NULL;
    if (reply_last(reply, "finding"))
        doubt = "its steps run into another finding first";
    else if (strcmp(verdict[1], "passed") != 0)
        doubt = verdict[3];
    else if (reply->counters.skipped)
        doubt = "a step was skipped";
    else if (strpbrk(target->all_off, G_CSET_a_2_z))
        doubt = "something is switched off";
    if (doubt)
        say("%s: the known finding in %s was not seen: %s", target->name, script->file, doubt);
    else
        say("%s: the known finding in %s is mended", target->name, script->file);
}

static bool take(const struct target *target, struct script *script, const struct reply *reply,
                 bool known)
{
    json_t *finding =
        finding_record(target, reply, script->file, (struct origin){"replay", known, 0});
    if (known)
        say("%s: known finding %s is still there", target->name, text_at(finding, "id"));
    else
        say("%s: %s now breaks `%s`, and not in the way that it was known for", target->name,
            script->file, text_at(finding, "rule"));
    script->is_done = true;
    return known_ignore(target, script->file, finding);
}

static bool try_script(const struct target *target, struct script *script, enum match match)
{
    g_autoptr(Reply) reply = runner_call(target, FLAVOUR_RUNNER, "run", script->file, NULL);
    GStrv verdict = reply ? reply_last(reply, "verdict") : NULL;
    if (verdict && strcmp(verdict[1], "unreadable") == 0) {
        g_autofree char *complaint = reply_complaint(script->file, verdict[2], verdict[3]);
        run_misuse(target->run, "%s", complaint);
        return false;
    }
    if (!verdict)
        return false;
    bool is_own = is_as_recorded(target, &script->heading, reply, match);
    if (strcmp(verdict[1], "new") == 0)
        return !(is_own || match == AS_A_NEW_FINDING) || take(target, script, reply, is_own);
    script->is_done = true;
    if (is_own && strcmp(verdict[1], "known") == 0)
        finding_record(target, reply, script->file, (struct origin){"replay", true, 0});
    else if (!went_past_its_own(script, reply))
        say_why_absent(target, script, reply);
    return true;
}

static void clear_script(void *item)
{
    struct script *script = item;
    g_free(script->file);
    heading_clear(&script->heading);
}

static GArray *list_scripts(GStrv paths)
{
    GArray *scripts = g_array_new(FALSE, FALSE, sizeof(struct script));
    g_array_set_clear_func(scripts, clear_script);
    for (; paths && *paths; paths++) {
        g_auto(GStrv) files = store_files(*paths);
        for (GStrv file = files; *file; file++) {
            /* A folder of findings also holds their C programs. */
            if (strcmp(*file, *paths) != 0 && g_str_has_suffix(*file, ".c"))
                continue;
            struct script script = {.file = g_strdup(*file), .heading = heading_read(*file)};
            /* Undefined behaviour first, as the other scripts may have to get past it. */
            if (g_strcmp0(script.heading.rule, "undefined-behaviour") == 0)
                g_array_prepend_val(scripts, script);
            else
                g_array_append_val(scripts, script);
        }
    }
    return scripts;
}

bool known_accept(const struct target *target, GStrv paths)
{
    g_autoptr(GArray) scripts = list_scripts(paths);
    enum match match = AT_ITS_SITE;
    for (bool are_left = true; are_left;) {
        size_t before = json_array_size(target->known);
        are_left = false;
        for (guint at = 0; at < scripts->len; at++) {
            struct script *script = &g_array_index(scripts, struct script, at);
            if (!script->is_done && !try_script(target, script, match))
                return false;
            are_left |= !script->is_done;
        }
        match = json_array_size(target->known) == before ? match + 1 : AT_ITS_SITE;
    }
    return true;
}
