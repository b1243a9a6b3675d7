#include "cli/fuzz/moments.h"

#include <string.h>

#include "cli/fuzz/location.h"

/* A picture of more blocks than this shows nothing more. */
#define MOST_BLOCKS_IN_STEP 2000
#define MOST_REQUESTS_IN_STEP 200

enum moment_field {
    MOMENT_STEP = 1,
    MOMENT_LINE,
    MOMENT_TEXT,
    MOMENT_OUTCOME,
    MOMENT_ARENA,
    MOMENT_RESUMED
};

static json_int_t integer_of(const char *digits)
{
    return g_ascii_strtoll(digits, NULL, 10);
}

static void note_block(json_t *blocks, GStrv record)
{
    if (*record[4] || json_array_size(blocks) < MOST_BLOCKS_IN_STEP)
        json_array_append_new(blocks,
                              json_pack("{s:o, s:I, s:I, s:b}", "name", results_text(record[1]),
                                        "offset", integer_of(record[2]), "size",
                                        integer_of(record[3]), "offending", *record[4]));
}

static void note_request(json_t *requests, GStrv record)
{
    json_t *latest = json_array_get(requests, json_array_size(requests) - 1);
    if (strcmp(record[0], "request") == 0 && json_array_size(requests) < MOST_REQUESTS_IN_STEP)
        json_array_append_new(
            requests, json_pack("{s:I, s:b}", "size", integer_of(record[1]), "served", false));
    if (strcmp(record[0], "served") == 0 && integer_at(latest, "size") == integer_of(record[1]))
        json_object_set_new(latest, "served", json_true());
}

static void add_interruption(json_t *step, json_t *place)
{
    const json_t *caller = json_object_get(place, "caller");
    g_autoptr(GString) text = g_string_new(NULL);
    g_string_printf(text, "interrupted before %s:%lld in %s", text_at(place, "file"),
                    integer_at(place, "line"), text_at(place, "function"));
    if (caller)
        g_string_append_printf(text, ", called at %s:%lld", text_at(caller, "file"),
                               integer_at(caller, "line"));
    json_object_set_new(step, "outcome", results_text(text->str));
    json_object_set(step, "interruption", place);
}

static json_t *moment_of(GStrv record, json_t *blocks, json_t *requests, json_t *interruption)
{
    g_autofree char *text =
        g_strconcat(record[MOMENT_TEXT], *record[MOMENT_RESUMED] ? " (goes on)" : "", NULL);
    json_t *step =
        json_pack("{s:I, s:I, s:o, s:o, s:I, s:o}", "step", integer_of(record[MOMENT_STEP]), "line",
                  integer_of(record[MOMENT_LINE]), "text", results_text(text), "outcome",
                  results_text(record[MOMENT_OUTCOME]), "arena", integer_of(record[MOMENT_ARENA]),
                  "blocks", json_copy(blocks));
    if (json_array_size(requests))
        json_object_set_new(step, "requests", json_copy(requests));
    if (json_is_object(interruption))
        add_interruption(step, interruption);
    json_array_clear(blocks);
    json_array_clear(requests);
    return step;
}

json_t *moments_of(const struct target *target, const struct reply *reply, bool with_requests)
{
    json_auto_t *interruptions = location_interruptions(target, reply);
    json_auto_t *requests = json_array();
    json_auto_t *blocks = json_array();
    json_t *steps = json_array();
    json_int_t latest = -1;
    size_t moments = 0;
    EACH_RECORD (record, reply, NULL) {
        bool is_moment = strcmp(record[0], "moment") == 0;
        bool is_new = is_moment && !*record[MOMENT_RESUMED];
        /* The harness may run an input a second time, to make sure of its finding. */
        if (strcmp(record[0], "input") == 0 ||
            (is_new && integer_of(record[MOMENT_STEP]) <= latest))
            json_array_clear(steps);
        latest = is_new ? integer_of(record[MOMENT_STEP]) : latest;
        if (strcmp(record[0], "block") == 0)
            note_block(blocks, record);
        if (with_requests)
            note_request(requests, record);
        if (is_moment)
            json_array_append_new(steps, moment_of(record, blocks, requests,
                                                   json_array_get(interruptions, moments++)));
    }
    return steps;
}
