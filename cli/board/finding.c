#include "cli/board/finding.h"

#include "cli/fuzz/heading.h"
#include "cli/progress.h"

#define MOST_STEPS_SHOWN 48
/* A member that is gone before any report is written. */
#define SCRIPT_TEXT "script_text"

enum {
    RULE,
    PROPERTY,
    SUMMARY,
    STEP,
    CALL,
    CAUSE
};

/* Never that of a finding on the host, so that a baseline from there excuses nothing here. */
static json_t *make_id(const char *target, GStrv fields)
{
    g_autofree char *identity =
        g_strjoin("\n", target, fields[CALL], fields[CAUSE], "on a board", NULL);
    g_autofree char *hash = g_compute_checksum_for_string(G_CHECKSUM_SHA256, identity, -1);
    g_autofree char *rule = g_strcanon(g_strdup(fields[RULE]), G_CSET_a_2_z "-", 'x');
    return json_sprintf("%s-%.8s", rule, hash);
}

/* The allocator may run nowhere else, so the way to see it again is another export. */
static json_t *export_command(const struct session *session, const char *script)
{
    GStrv start = session->start;
    json_t *words = json_pack("[s, s]", "heapproof", "export");
    if (*start[START_BUILT_IN])
        json_array_append_new(words, json_string(start[START_BUILT_IN]));
    const char *const options[][2] = {{"--script", script},
                                      {"--ram", start[START_RAM]},
                                      {"--flash", start[START_FLASH]},
                                      {"--off", start[START_OFF]}};
    for (size_t at = 0; at < G_N_ELEMENTS(options); at++)
        for (size_t word = 0; word < 2 && *options[at][1]; word++)
            json_array_append_new(words, json_string(options[at][word]));
    return words;
}

static json_t *script_text(const struct session *session, const json_t *finding)
{
    g_autofree char *heading = heading_text(finding);
    g_autoptr(GString) text = g_string_new(heading);
    EACH (step, session->steps)
        if (json_object_get(step, "line"))
            g_string_append_printf(text, "%s\n", text_at(step, "text"));
    EACH (setting, session->settings)
        g_string_append_printf(text, "%s\n", text_of(setting));
    return results_text(text->str);
}

static json_t *last_steps(const struct session *session)
{
    json_t *steps = json_array();
    EACH (step, session->steps)
        if (step_index + MOST_STEPS_SHOWN >= json_array_size(session->steps))
            json_array_append(steps, step);
    return steps;
}

void board_finding_add(struct session *session, GStrv fields)
{
    const char *target = text_at(session->campaign, "target");
    const json_t *script = session_script(session);
    const json_t *step = json_array_get(session->steps, json_array_size(session->steps) - 1);
    const char *name = script ? text_at(script, "script") : SESSION_PROBE;
    g_autofree char *place = integer_at(step, "line")
                                 ? g_strdup_printf("%s:%lld", name, integer_at(step, "line"))
                                 : g_strdup(name);
    json_t *finding = json_pack(
        "{s:o, s:s, s:s, s:s, s:s, s:s, s:I, s:s, s:s, s:s, s:b, s:o, s:[o]}", "id",
        make_id(target, fields), "target", target, "rule", fields[RULE], "property",
        fields[PROPERTY], "summary", fields[SUMMARY], "call", fields[CALL], "step",
        (json_int_t)g_ascii_strtoll(fields[STEP], NULL, 10), "expected", session->expected, "seen",
        session->seen, "engine", "board", "known", false, "steps", last_steps(session), "notes",
        json_sprintf("seen on a board, in %s", place));
    g_autofree char *file = g_strdup_printf("findings/%s.hps", text_at(finding, "id"));
    json_object_update_new(finding, json_pack("{s:s, s:o, s:o}", "script", file, "replay",
                                              export_command(session, file), SCRIPT_TEXT,
                                              script_text(session, finding)));
    json_array_append_new(json_object_get(session->results, "findings"), finding);
    say("%s: %s: %s [%s] at step %s, `%s`", place, target, fields[SUMMARY], fields[RULE],
        fields[STEP], text_at(step, "text"));
    say("  expected: %s", session->expected);
    say("  seen:     %s", session->seen);
}

void board_finding_save(struct run *run, json_t *finding)
{
    const char *name = text_at(finding, "script");
    if (finding_file_is_safe(name))
        run_write_file(run, name, text_at(finding, SCRIPT_TEXT), -1);
    json_object_del(finding, SCRIPT_TEXT);
}
