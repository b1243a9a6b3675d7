#include "cli/fuzz/clues.h"

#include <string.h>

#include "reports/merge.h"
#include "reports/text.h"

#define CLUE_DIGITS 8
#define SHRUNK_STEPS 10

G_GNUC_PRINTF(2, 3) static void add(json_t *finding, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *hash = g_compute_checksum_for_string(G_CHECKSUM_SHA256, text, -1);
    json_auto_t *clue = json_stringn(hash, CLUE_DIGITS);
    results_append_once(json_object_get(finding, "clues"), clue);
}

/* Within a macro, every site is the place of the macro's name. */
static char *word_at(const char *file, guint64 line, guint64 column)
{
    g_autofree char *text = NULL;
    g_file_get_contents(file, &text, NULL, NULL);
    const char *at = text;
    while (at && line-- > 1)
        at = (at = strchr(at, '\n')) ? at + 1 : NULL;
    if (!at || !column || column > strcspn(at, "\n"))
        return g_strdup("");
    at += column - 1;
    return g_strndup(at, strspn(at, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_"));
}

static bool is_offsetof(const json_t *finding)
{
    return texts_have(json_object_get(finding, "checks"), "null") && flag_at(finding, "survived");
}

static void add_for_undefined_behaviour(json_t *finding, GStrv place)
{
    const json_t *checks = json_object_get(finding, "checks");
    g_autofree char *gist = text_gist(text_at(finding, "seen"));
    g_autofree char *word = word_at(place[1], g_ascii_strtoull(place[2], NULL, 10),
                                    g_ascii_strtoull(place[3], NULL, 10));
    g_autofree char *site = g_strjoin(":", place[1], place[2], place[3], NULL);
    json_object_set_new(finding, "site", results_text(site));
    if (*word && !strpbrk(word, G_CSET_a_2_z))
        add(finding, "%s in %s", gist, word);
    if (is_offsetof(finding))
        add(finding, "a null pointer that is not followed");
    /* One misplaced record is met by every line that touches it. */
    if (texts_have(checks, "alignment")) {
        add(finding, "misaligned %s", strchr(gist, '\'') ? strchr(gist, '\'') : "");
        add(finding, "misaligned at %s:%s", place[1], place[2]);
    }
}

/* The shrinker puts a plain request in the place of any resize that the damage does not need. */
static void add_for_resizes(json_t *finding)
{
    static const char *const wreckage[] = {
        "crash",    "memory-error", "stray-access", "assertion",  "hang", "overlap",
        "contents", "walker",       "listing",      "coalescing", NULL};
    if (!g_strv_contains(wreckage, text_at(finding, "rule")) ||
        text_is(finding, "engine", "replay") || length_at(finding, "steps") > SHRUNK_STEPS ||
        texts_have(json_object_get(finding, "needs"), "schedules"))
        return;
    EACH_AT (step, finding, "steps")
        if (strstr(text_at(step, "text"), " = resize "))
            add(finding, "a resize, refused: %d", text_is(step, "outcome", "refused"));
}

void clues_add(json_t *finding, const struct reply *reply)
{
    /* What such input does says nothing about what other input does. */
    static const char *const apart[] = {"huge-sizes", "wrapping-products", "double-frees", NULL};
    const char *rarest = text_of(json_array_get(json_object_get(finding, "needs"), 0));
    const char *realm = g_strv_contains(apart, rarest) ? rarest : "";
    const json_t *location = json_object_get(finding, "location");
    json_object_set_new(finding, "clues", json_array());
    EACH_RECORD (clue, reply, "clue")
        add(finding, "%s: %s", realm, clue[1]);
    EACH_RECORD (given, reply, "given-to")
        if (!is_offsetof(finding))
            add(finding, "%s given to %s", given[1], given[2]);
    if (location && !flag_at(location, "is_call") && !flag_at(finding, "survived") &&
        !text_is(finding, "rule", "hang"))
        add(finding, "%s: %s:%lld", realm, text_at(location, "file"), integer_at(location, "line"));
    if (!*realm)
        add_for_resizes(finding);
    if (reply_last(reply, "place"))
        add_for_undefined_behaviour(finding, reply_last(reply, "place"));
}

void clues_defer(json_t *rare, json_t *ordinary)
{
    json_array_clear(json_object_get(rare, "clues"));
    add(rare, "%s", text_at(rare, "id"));
    add(ordinary, "%s", text_at(rare, "id"));
}
