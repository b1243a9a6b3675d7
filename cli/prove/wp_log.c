#include "cli/prove/wp_log.h"

#include <stdlib.h>

/* The pattern's groups from its first match, or NULL. A group that took no part is "". */
static GStrv groups(const char *pattern, const char *text)
{
    g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_DOTALL, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    return g_regex_match(regex, text, 0, &match) ? g_match_info_fetch_all(match) : NULL;
}

/* Adds up such times as (Qed:31ms), (1.2s) and (1'5s). */
static double seconds_in(const char *text)
{
    double total = 0;
    for (; *text; text++) {
        if (*text != '(')
            continue;
        char *unit = NULL;
        double amount = g_ascii_strtod(text + (g_str_has_prefix(text, "(Qed:") ? 5 : 1), &unit);
        if (*unit == '\'')
            amount = 60 * amount + g_ascii_strtod(unit + 1, &unit);
        total += g_str_has_prefix(unit, "ms)") ? amount / 1000 : *unit == 's' ? amount : 0;
    }
    return total;
}

static const char *goal_status(const char *outcome)
{
    if (g_str_has_prefix(outcome, " : Valid"))
        return "proved";
    if (g_regex_match_simple(": (Timeout|Step limit|Stepout)", outcome, 0, 0))
        return "timeout";
    return g_regex_match_simple(": (Unknown|Invalid)", outcome, 0, 0) ? "unknown" : "error";
}

struct totals {
    long proved, all;
};

static void read_message(json_t *log, const char *message, struct totals *stated)
{
    g_auto(GStrv) goal =
        groups("^\\[wp\\] \\[([^] ]+)[^]]*\\] Goal (?:typed_)?(\\S+)(.*)", message);
    if (goal) {
        json_array_append_new(json_object_get(log, "goals"),
                              json_pack("{s:s, s:s, s:s, s:f}", "name", goal[2], "status",
                                        goal_status(goal[3]), "prover", goal[1], "seconds",
                                        seconds_in(goal[3])));
        return;
    }
    g_auto(GStrv) smoke = groups("^\\[wp\\] \\[(\\w+)\\] Smoke-test (?:typed_)?(\\S+)", message);
    if (smoke)
        json_array_append_new(
            json_object_get(log, "smoke"),
            json_pack("{s:s, s:b}", "name", smoke[2], "passed", g_str_equal(smoke[1], "Passed")));
    g_auto(GStrv) totals = groups("^\\[wp\\] Proved goals: +(\\d+) / (\\d+)", message);
    if (totals)
        *stated = (struct totals){strtol(totals[1], NULL, 10), strtol(totals[2], NULL, 10)};
    if (g_str_has_prefix(message, "[wp] Warning: No goal generated")) {
        *stated = (struct totals){0, 0};
        return;
    }
    g_auto(GStrv) warning = groups(
        "^\\[[^]]*\\] (?:([^\n]*):(\\d+): +)?(?:Warning|User Error|Failure):\\s*(.*\\S)", message);
    if (warning)
        json_array_append_new(json_object_get(log, "warnings"),
                              json_pack("{s:s, s:I, s:s}", "file", warning[1], "line",
                                        (json_int_t)strtol(warning[2], NULL, 10), "text",
                                        warning[3]));
}

static struct totals counted(const json_t *log)
{
    struct totals totals = {0, (long)(length_at(log, "goals") + length_at(log, "smoke"))};
    EACH_AT (goal, log, "goals")
        totals.proved += text_is(goal, "status", "proved");
    EACH_AT (test, log, "smoke")
        totals.proved += flag_at(test, "passed");
    return totals;
}

json_t *wp_log_parse(const char *text)
{
    json_t *log = json_pack("{s:[], s:[], s:[]}", "goals", "smoke", "warnings");
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    /* A message starts with its plug-in's name in brackets, and may go on for several lines. */
    g_auto(GStrv) messages = g_regex_split_simple("\n(?=\\[)", valid, 0, 0);
    struct totals stated = {-1, -1};
    for (GStrv message = messages; *message; message++)
        read_message(log, *message, &stated);
    struct totals seen = counted(log);
    json_object_set_new(log, "complete",
                        json_boolean(seen.proved == stated.proved && seen.all == stated.all));
    return log;
}
