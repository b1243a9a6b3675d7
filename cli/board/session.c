#include "cli/board/session.h"

#include <string.h>

#include "cli/board/finding.h"
#include "cli/commands.h"
#include "cli/progress.h"
#include "fuzz/board/log.h"
#include "fuzz/protocol.h"

#define NOT_REACHED "the run did not get to it"

static const char *const counts[] = {"steps", "served", "refused", "skipped"};

static json_int_t number_in(const char *field)
{
    return (json_int_t)(g_ascii_strtoull(field, NULL, 10) & G_MAXUINT32);
}

static void add_to(json_t *object, const char *key, json_int_t more)
{
    json_object_set_new(object, key, json_integer(integer_at(object, key) + more));
}

static void append_to(struct session *session, const char *list, json_t *item)
{
    json_array_append_new(json_object_get(session->campaign, list), item);
}

static void add_off(struct session *session, const char *list)
{
    g_auto(GStrv) names = g_strsplit_set(list, HP_LIST_SEPARATORS, 0);
    for (GStrv name = names; *name; name++)
        if (**name)
            append_to(session, "off", json_string(*name));
}

G_GNUC_PRINTF(2, 3)
static void trouble(struct session *session, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    run_error(session->run, "%s: %s", session->log, message);
    session->has_trouble = true;
}

json_t *session_script(const struct session *session)
{
    return session->is_in_script ? json_array_get(session->scripts, session->begun - 1) : NULL;
}

bool session_start(struct session *session, GStrv start)
{
    if (g_strv_length(start) < START_FIELDS || number_in(start[START_FORMAT]) != HP_LOG_FORMAT) {
        trouble(session, "it is of another format than %d: export the scripts again",
                HP_LOG_FORMAT);
        return false;
    }
    *session = (struct session){session->run, session->log,   session->results,
                                start,        .expected = "", .seen = ""};
    const char *built_in = start[START_BUILT_IN];
    session->campaign = json_pack(
        "{s:s, s:s, s:s, s:s, s:o, s:I, s:o, s:[], s:[], s:[], s:[s], s:{}, s:[], s:{s:s, s:s, "
        "s:[]}}",
        "target", *built_in ? built_in : "board", "kind", "replay", "engine", "board", "status",
        "incomplete", "script", results_text(session->log), "bits", number_in(start[START_BITS]),
        "sources", *built_in ? json_pack("[s]", built_in) : json_array(), "checks", "unchecked",
        "off", "unsanitized", "all that ran on a board", "operations", "scripts", "board", "ram",
        start[START_RAM], "flash", start[START_FLASH], "beyond");
    session->scripts = json_object_get(session->campaign, "scripts");
    session->steps = json_array();
    session->settings = json_array();
    add_off(session, start[START_OFF]);
    add_to(session->campaign, "inputs", 0);
    for (size_t at = 0; at < G_N_ELEMENTS(counts); at++)
        add_to(session->campaign, counts[at], 0);
    return true;
}

static size_t count_scripts(const struct session *session, const char *status)
{
    size_t count = 0;
    EACH (script, session->scripts)
        count += text_is(script, "status", status);
    return count;
}

static void conclude(struct session *session, bool is_whole)
{
    size_t failed = count_scripts(session, HP_LOG_FAILED);
    size_t passed = count_scripts(session, HP_LOG_PASSED);
    size_t not_run = count_scripts(session, HP_LOG_NOT_RUN);
    const char *status = failed ? "failed" : is_whole && passed ? "passed" : "incomplete";
    json_object_set_new(session->campaign, "status", json_string(status));
    add_to(json_object_get(session->campaign, "board"), "not_run", (json_int_t)not_run);
    size_t all = json_array_size(session->scripts), idle = all - passed - failed - not_run;
    g_autofree char *rest = idle ? g_strdup_printf(", %zu without a verdict", idle) : g_strdup("");
    say("%s, %s: %s: of %zu script%s, %zu passed, %zu failed, %zu not run%s; %lld steps",
        text_at(session->campaign, "target"), session->log, status, all, all == 1 ? "" : "s",
        passed, failed, not_run, rest, integer_at(session->campaign, "steps"));
    json_array_append_new(json_object_get(session->results, "campaigns"), session->campaign);
    json_decref(session->steps);
    json_decref(session->settings);
    session->campaign = session->scripts = session->steps = session->settings = NULL;
}

static void judge_script(json_t *script, const char *status, const char *cause)
{
    json_object_update_new(script,
                           json_pack("{s:s, s:o}", "status", status, "cause", results_text(cause)));
}

static char *place_reached(const struct session *session)
{
    const json_t *script = json_array_get(session->scripts, session->begun - 1);
    const json_t *step = json_array_get(session->steps, json_array_size(session->steps) - 1);
    if (script && !session->is_in_script)
        return g_strconcat("after ", text_at(script, "script"), NULL);
    if (!step)
        return script ? g_strconcat("at the start of ", text_at(script, "script"), NULL)
                      : g_strdup("before the first script");
    return g_strdup_printf("in %s at step %lld, `%s`",
                           script ? text_at(script, "script") : SESSION_PROBE,
                           integer_at(step, "step"), text_at(step, "text"));
}

void session_break_off(struct session *session, const char *how)
{
    g_autofree char *place = place_reached(session);
    if (session->is_in_script)
        judge_script(session_script(session), HP_LOG_INCOMPLETE, how);
    trouble(session, "%s: %s", place, how);
    conclude(session, false);
}

static void take_script(struct session *session, GStrv fields)
{
    json_array_append_new(session->scripts,
                          json_pack("{s:s, s:s, s:s}", "script", fields[0], "status",
                                    HP_LOG_NOT_RUN, "cause", NOT_REACHED));
}

static void take_adapter(struct session *session, GStrv fields)
{
    json_object_set_new(session->campaign, "target", json_string(fields[0]));
    add_off(session, fields[1]);
}

static void take_memory(struct session *session, GStrv fields)
{
    json_object_set_new(session->campaign, "memory", json_string(fields[0]));
}

static void take_check(struct session *session, GStrv fields)
{
    append_to(session, "checks", json_pack("{s:s, s:s}", "rule", fields[0], "property", fields[1]));
}

static void take_unchecked(struct session *session, GStrv fields)
{
    append_to(session, "unchecked", json_string(fields[0]));
}

static void take_beyond(struct session *session, GStrv fields)
{
    json_array_append_new(json_object_get(json_object_get(session->campaign, "board"), "beyond"),
                          json_string(fields[0]));
}

static void take_begin(struct session *session, GStrv fields)
{
    const json_t *next = json_array_get(session->scripts, session->begun);
    if (session->is_in_script || !next || (size_t)number_in(fields[0]) != session->begun)
        trouble(session, "%s begins out of turn", fields[1]);
    session->begun += next != NULL;
    session->is_in_script = next != NULL;
    json_array_clear(session->steps);
}

static void take_step(struct session *session, GStrv fields)
{
    if (!number_in(fields[0]))
        json_array_clear(session->steps);
    json_array_clear(session->settings);
    json_array_append_new(session->steps,
                          json_pack("{s:I, s:I, s:s}", "step", number_in(fields[0]), "line",
                                    number_in(fields[1]), "text", fields[2]));
}

static void take_setting(struct session *session, GStrv fields)
{
    json_array_append_new(session->settings, json_string(fields[0]));
}

static void take_last(struct session *session, GStrv fields)
{
    json_array_append_new(session->steps,
                          json_pack("{s:I, s:s}", "step", number_in(fields[0]), "text",
                                    "(end every block, and check the heap)"));
}

static void take_expected(struct session *session, GStrv fields)
{
    session->expected = fields[0];
}

static void take_seen(struct session *session, GStrv fields)
{
    session->seen = fields[0];
}

static void take_result(struct session *session, GStrv fields)
{
    json_t *script = session_script(session);
    const char *name = text_at(script, "script"), *status = fields[0];
    bool has_run = strcmp(status, HP_LOG_NOT_RUN) != 0;
    g_autofree char *cause = number_in(fields[1])
                                 ? g_strdup_printf("line %s: %s", fields[1], fields[2])
                                 : g_strdup(fields[2]);
    judge_script(script, status, cause);
    add_to(session->campaign, "inputs", has_run);
    for (size_t at = 0; at < G_N_ELEMENTS(counts); at++)
        add_to(session->campaign, counts[at], number_in(fields[3 + at]));
    session->is_in_script = false;
    if (!has_run && number_in(session->start[START_PARTIAL]))
        say("%s: %s: %s", name, status, cause);
    else if (!g_strv_contains(
                 (const char *[]){HP_LOG_PASSED, HP_LOG_FAILED, HP_LOG_NO_EFFECT, NULL}, status))
        trouble(session, "%s: %s: %s", name, status, cause);
}

static void take_operation(struct session *session, GStrv fields)
{
    add_to(json_object_get(session->campaign, "operations"), fields[0], number_in(fields[1]));
}

static void take_stop(struct session *session, GStrv fields)
{
    g_autofree char *how = g_strconcat("the board stopped: ", fields[0], NULL);
    session_break_off(session, how);
}

/* The board's own word is needed for a pass, but is not enough. */
static void take_end(struct session *session, GStrv fields)
{
    if (session->is_in_script || session->begun < json_array_size(session->scripts)) {
        session_break_off(session, "the run ends early");
        return;
    }
    bool has_failed = count_scripts(session, HP_LOG_FAILED);
    if (!has_failed && !count_scripts(session, HP_LOG_PASSED))
        trouble(session, "no script ran to its end, so nothing was checked");
    else if (!has_failed && !session->has_trouble && number_in(fields[0]) != STATUS_PASSED)
        trouble(session, "the board ends with status %s", fields[0]);
    conclude(session, !session->has_trouble);
}

bool session_take(struct session *session, GStrv record)
{
    static const struct {
        const char *kind;
        guint fields;
        void (*take)(struct session *session, GStrv fields);
    } kinds[] = {{"script", 1, take_script},
                 {"adapter", 2, take_adapter},
                 {"memory", 1, take_memory},
                 {"check", 2, take_check},
                 {"unchecked", 1, take_unchecked},
                 {"beyond", 1, take_beyond},
                 {"setting", 1, take_setting},
                 {"begin", 2, take_begin},
                 {"step", 3, take_step},
                 {"last", 1, take_last},
                 {"expected", 1, take_expected},
                 {"seen", 1, take_seen},
                 {"finding", 6, board_finding_add},
                 {"result", 7, take_result},
                 {"operation", 2, take_operation},
                 {"stop", 1, take_stop},
                 {"end", 1, take_end}};
    for (size_t at = 0; at < G_N_ELEMENTS(kinds); at++) {
        if (strcmp(record[0], kinds[at].kind) == 0 && g_strv_length(record) > kinds[at].fields) {
            kinds[at].take(session, record + 1);
            return session->campaign;
        }
    }
    session_break_off(session, "a record that this release cannot read follows");
    return false;
}
