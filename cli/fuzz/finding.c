#include "cli/fuzz/finding.h"

#include <string.h>

#include "cli/fuzz/clues.h"
#include "cli/fuzz/heading.h"
#include "cli/fuzz/location.h"
#include "cli/fuzz/misplace.h"
#include "cli/fuzz/moments.h"
#include "cli/fuzz/program.h"
#include "fuzz/script/script.h"
#include "reports/groups.h"
#include "reports/merge.h"

#define MOST_STEPS_IN_FINDING 48

struct reply *finding_shrink(const struct target *target, const char *input, const char *script)
{
    g_autoptr(Reply) shrunk = runner_call(target, FLAVOUR_RUNNER, "shrink", input, script);
    return shrunk ? runner_call(target, FLAVOUR_RUNNER, "run", script, NULL) : NULL;
}

/* The same fault gets the same name in every run, whichever engine found it. */
static char *make_id(const struct target *target, GStrv fields, const char *function)
{
    bool wanders = strcmp(fields[FINDING_RULE], "hang") == 0;
    g_autofree char *identity = g_strjoin("\n", target->name, fields[FINDING_CALL],
                                          fields[FINDING_CAUSE], wanders ? "" : function, NULL);
    g_autofree char *hash = g_compute_checksum_for_string(G_CHECKSUM_SHA256, identity, -1);
    return g_strdup_printf("%s-%.8s", fields[FINDING_RULE], hash);
}

/* What it takes to get past the other findings that these steps meet first. */
struct detour {
    GString *off;
    GString *flag;
};

static struct detour detour_of(const struct target *target, const struct reply *reply,
                               const json_t *finding)
{
    struct detour detour = {g_string_new(target->off), g_string_new(NULL)};
    json_auto_t *own = json_copy(json_object_get(finding, "checks"));
    json_auto_t *named = json_array();
    EACH_RECORD (passed, reply, "passed") {
        g_auto(GStrv) words = g_strsplit(*passed[3] ? passed[3] : passed[2], ",", 0);
        for (GStrv word = words; *word; word++) {
            GString *list = *passed[3] ? detour.flag : detour.off;
            if (!texts_have(own, *word) && !texts_have(named, *word) &&
                !text_is(finding, "rule", *word))
                g_string_append_printf(list, "%s%s", list->len ? "," : "", *word);
            json_array_append_new(named, json_string(*word));
        }
    }
    if (detour.flag->len)
        g_string_prepend(detour.flag, "-fno-sanitize=");
    return detour;
}

static json_t *replay_command(const struct target *target, const char *script, struct detour detour)
{
    g_autoptr(GStrvBuilder) words = g_strv_builder_new();
    g_autofree char *saved = g_build_filename(target->run->out, script, NULL);
    g_autofree char *beside = g_build_filename(target->run->home, "replay", NULL);
    g_strv_builder_add_many(words, "heapproof", "replay", NULL);
    g_strv_builder_addv(words, (const char **)target->operands);
    g_strv_builder_add_many(words, "--script", saved, "--out", beside, NULL);
    if (target->bits == 32)
        g_strv_builder_add_many(words, "--bits", "32", NULL);
    if (detour.off->len)
        g_strv_builder_add_many(words, "--off", detour.off->str, NULL);
    g_autofree char *hang = g_strdup_printf("%g", target->hang);
    if (target->hang > 0)
        g_strv_builder_add_many(words, "--hang", hang, NULL);
    if (*target->flags || detour.flag->len)
        g_strv_builder_add(words, "--");
    g_strv_builder_addv(words, (const char **)target->flags);
    if (detour.flag->len)
        g_strv_builder_add(words, detour.flag->str);
    g_auto(GStrv) command = g_strv_builder_end(words);
    return results_texts((const char *const *)command);
}

/* The sanitizer's own words, without its dump of shadow memory. */
static char *sanitizer_text(const char *output)
{
    const char *start = strstr(output, "runtime error: ");
    start = start ? start : strstr(output, "ERROR: AddressSanitizer");
    if (!start)
        return NULL;
    while (start > output && start[-1] != '\n')
        start--;
    const char *end = strstr(start, "Shadow bytes around");
    GString *text = g_string_new_len(start, end ? end - start : (gssize)strlen(start));
    g_string_replace(text, "hp_subject_", "", 0);
    return g_string_free(text, FALSE);
}

static void write_files(const struct target *target, const struct reply *reply, json_t *finding,
                        const char *script)
{
    g_autofree char *script_name = g_strdup_printf("findings/%s.hps", text_at(finding, "id"));
    g_autofree char *program_name = g_strdup_printf("findings/%s.c", text_at(finding, "id"));
    struct detour detour = detour_of(target, reply, finding);
    json_object_update_new(finding, json_pack("{s:s, s:s, s:o}", "script", script_name, "program",
                                              program_name, "replay",
                                              replay_command(target, script_name, detour)));
    struct hp_program program = {0};
    struct hp_error error;
    if (hp_load(&target->dialect, script, &program, &error)) {
        struct program_settings settings = {detour.off->str, detour.flag->str,
                                            reply_last(reply, "unobserved")};
        g_autofree char *heading = heading_text(finding);
        g_autofree char *steps = hp_script_text(&target->dialect, &program);
        g_autofree char *text = g_strconcat(heading, steps, NULL);
        g_autofree char *source = program_source(target, &program, finding, text, settings);
        json_object_set_new(finding, "arena", json_integer((json_int_t)program.arena.bytes));
        run_write_file(target->run, script_name, text, -1);
        if (source)
            run_write_file(target->run, program_name, source, -1);
    } else {
        run_error(target->run, "%s: %s", script, error.cause);
    }
    hp_program_free(&program);
    g_string_free(detour.off, TRUE);
    g_string_free(detour.flag, TRUE);
}

static void add_to_list(json_t *finding, const char *key, const char *text)
{
    json_auto_t *item = results_text(text);
    if (!json_object_get(finding, key))
        json_object_set_new(finding, key, json_array());
    results_append_once(json_object_get(finding, key), item);
}

static void add_circumstances(json_t *finding, const struct reply *reply)
{
    EACH_RECORD (need, reply, "needs")
        add_to_list(finding, "needs", need[1]);
    EACH_RECORD (checks, reply, "checks") {
        g_auto(GStrv) names = g_strsplit(checks[1], ",", 0);
        for (GStrv name = names; *name; name++)
            add_to_list(finding, "checks", *name);
    }
    if (reply_last(reply, "survived"))
        json_object_set_new(finding, "survived", json_true());
    if (reply_last(reply, "needs-requests"))
        add_to_list(finding, "notes",
                    "it takes the requests with which `largest` is looked for, as listed");
    EACH_RECORD (calls, reply, "needs-observers") {
        g_autofree char *note =
            g_strdup_printf("it takes the calls of %s%s%s that follow each step", calls[1],
                            *calls[1] && *calls[2] ? " or " : "", calls[2]);
        add_to_list(finding, "notes", note);
    }
}

static json_t *describe(const struct target *target, const struct reply *reply,
                        struct origin origin)
{
    GStrv fields = reply_last(reply, "finding");
    g_autofree char *sanitizer = sanitizer_text(reply->output);
    g_autoptr(GDateTime) now = g_date_time_new_now_utc();
    g_autofree char *time = g_date_time_format(now, "%Y-%m-%dT%H:%M:%SZ");
    json_t *steps = moments_of(target, reply, reply_last(reply, "needs-requests"));
    while (json_array_size(steps) > MOST_STEPS_IN_FINDING)
        json_array_remove(steps, 0);
    json_t *finding = json_pack(
        "{s:s, s:o, s:s, s:s, s:s, s:s, s:I, s:o, s:o, s:s, s:b, s:f, s:s, s:o}", "id", "",
        "target", results_text(target->name), "rule", fields[FINDING_RULE], "property",
        fields[FINDING_PROPERTY], "summary", fields[FINDING_SUMMARY], "call", fields[FINDING_CALL],
        "step", (json_int_t)g_ascii_strtoll(fields[FINDING_STEP], NULL, 10), "expected",
        results_text(fields[FINDING_EXPECTED]), "seen", results_text(fields[FINDING_SEEN]),
        "engine", origin.engine, "known", origin.known, "seconds", origin.seconds, "time", time,
        "steps", steps);
    add_circumstances(finding, reply);
    if (misplace_matters(target, finding))
        add_to_list(
            finding, "notes",
            "static arrays lay at the least alignment that their types allow. If that is the "
            "cause, _Alignas mends it");
    if (sanitizer)
        json_object_set_new(finding, "sanitizer", results_text(sanitizer));
    return finding;
}

/* An id stands for more than one site of undefined behaviour, and for both an ordinary and a rare
 * way to a fault. Each of those is kept. */
static bool adds_nothing(const json_t *finding, const json_t *earlier)
{
    if (length_at(finding, "checks"))
        return json_equal(json_object_get(finding, "site"), json_object_get(earlier, "site"));
    return finding_is_rare(finding) || !finding_is_rare(earlier);
}

/* Gives the finding an id that is its own in this run. Returns the earlier one that it repeats. */
static json_t *name_among(json_t *finding, const char *id, json_t *all)
{
    unsigned namesakes = 0;
    bool is_known_id = false;
    EACH (earlier, all)
        is_known_id |= text_is(earlier, "id", id) && flag_at(earlier, "known");
    /* The runner told it apart from the known one, so it must not pass under that name. */
    g_autofree char *identity =
        g_strconcat(id, is_known_id && !flag_at(finding, "known") ? "-new" : "", NULL);
    EACH (earlier, all) {
        if (strcmp(finding_identity(earlier), identity) != 0)
            continue;
        if (adds_nothing(finding, earlier))
            return earlier;
        if (!length_at(finding, "checks"))
            clues_defer(earlier, finding);
        namesakes++;
    }
    json_object_set_new(finding, "id",
                        namesakes ? json_sprintf("%s-%u", identity, namesakes + 1)
                                  : json_string(identity));
    if (namesakes)
        json_object_set_new(finding, "same_as", json_string(identity));
    return NULL;
}

json_t *finding_record(const struct target *target, const struct reply *reply, const char *script,
                       struct origin origin)
{
    json_auto_t *finding = describe(target, reply, origin);
    json_auto_t *all = groups_flatten(target->run->results);
    g_autofree char *function = location_add(finding, target, reply);
    g_autofree char *id = make_id(target, reply_last(reply, "finding"), function);
    clues_add(finding, reply);
    json_t *earlier = name_among(finding, id, all);
    if (earlier) {
        json_object_set_new(earlier, "duplicates",
                            json_integer(integer_at(earlier, "duplicates") + 1));
        return earlier;
    }
    write_files(target, reply, finding, script);
    json_array_append(all, finding);
    groups_arrange(target->run->results, all);
    run_checkpoint(target->run);
    return finding;
}
