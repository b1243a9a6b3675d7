#include "cli/fuzz/known.h"

#include <string.h>

#include "cli/fuzz/finding.h"
#include "cli/fuzz/heading.h"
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
    bool has_shown; /* its finding is still there */
    bool is_done;
};

static bool is_as_recorded(const struct script *script, GStrv fields)
{
    if (!script->heading.rule)
        return !script->has_shown;
    if (strcmp(fields[FINDING_RULE], script->heading.rule) != 0)
        return false;
    /* Its steps go on past one kind of undefined behaviour, and might meet another. */
    g_autofree char *recorded = text_gist(script->heading.seen);
    g_autofree char *seen = text_gist(fields[FINDING_SEEN]);
    return strcmp(fields[FINDING_RULE], "undefined-behaviour") != 0 || g_str_equal(recorded, seen);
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
        say("%s: %s now breaks `%s`, which is not what it was known for", target->name,
            script->file, text_at(finding, "rule"));
    script->has_shown = true;
    /* The same steps may meet the same undefined behaviour at further sites. */
    script->is_done = !known || !script->heading.rule || !reply_last(reply, "place");
    return known_ignore(target, script->file, finding);
}

/* A finding that is not the script's own may be another script's, so it waits until `is_last`. */
static bool try_script(const struct target *target, struct script *script, bool is_last)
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
    GStrv fields = reply_last(reply, "finding");
    bool is_own = fields && is_as_recorded(script, fields);
    if (strcmp(verdict[1], "new") == 0)
        return !(is_own || is_last) || take(target, script, reply, is_own);
    script->is_done = true;
    if (is_own && strcmp(verdict[1], "known") == 0)
        finding_record(target, reply, script->file, (struct origin){"replay", true, 0});
    else if (!script->has_shown && !went_past_its_own(script, reply))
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
    for (bool is_last = false, are_left = true; are_left;) {
        size_t before = json_array_size(target->known);
        are_left = false;
        for (guint at = 0; at < scripts->len; at++) {
            struct script *script = &g_array_index(scripts, struct script, at);
            if (!script->is_done && !try_script(target, script, is_last))
                return false;
            are_left |= !script->is_done;
        }
        is_last = json_array_size(target->known) == before;
    }
    return true;
}
