/* The results reader and all that follows it, on seeded mutations of real results. Whatever is
 * accepted must merge, compare and render to well-formed files that read back. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <string.h>

#include <cmocka.h>

#include "reports/merge.h"
#include "reports/read.h"
#include "reports/render.h"
#include "reports/text.h"

enum {
    SEED = 1,
    ROUNDS = 600
};

static const char *const samples[] = {"tests/fixtures/results/passed.json",
                                      "tests/fixtures/results/failed.json"};

static size_t below(GRand *random, size_t limit)
{
    return (size_t)g_rand_int_range(random, 0, (gint32)limit);
}

static json_t *odd_value(GRand *random)
{
    static const char *const values[] = {"null",
                                         "true",
                                         "-1",
                                         "0",
                                         "9223372036854775807",
                                         "-9223372036854775808",
                                         "1e308",
                                         "-1e308",
                                         "\"\"",
                                         "\"failed\"",
                                         "\"<a b='\\\"&\\u0001\\uffff\"",
                                         "[]",
                                         "[null, 1, [\"x\"], {}]",
                                         "{}"};
    return json_loads(values[below(random, G_N_ELEMENTS(values))], JSON_DECODE_ANY, NULL);
}

/* Walks down at random, and replaces or removes what it stops at. */
static void mutate(GRand *random, json_t *node)
{
    for (;;) {
        size_t index = below(random, json_array_size(node) + json_object_size(node));
        void *member = json_object_iter(node);
        for (size_t i = 0; member && i < index; i++)
            member = json_object_iter_next(node, member);
        json_t *child = member ? json_object_iter_value(member) : json_array_get(node, index);
        if (json_array_size(child) + json_object_size(child) > 0 && below(random, 8)) {
            node = child;
            continue;
        }
        if (!member)
            json_array_set_new(node, index, odd_value(random));
        else if (below(random, 4))
            json_object_iter_set_new(node, member, odd_value(random));
        else
            json_object_del(node, json_object_iter_key(member));
        return;
    }
}

static void assert_well_formed(const char *name, const char *text)
{
    assert_true(g_utf8_validate(text, -1, NULL));
    if (g_str_has_suffix(name, ".xml") || g_str_has_suffix(name, ".html")) {
        static const GMarkupParser silent;
        g_autoptr(GMarkupParseContext) parser = g_markup_parse_context_new(&silent, 0, NULL, NULL);
        assert_true(g_markup_parse_context_parse(parser, text, -1, NULL));
        assert_true(g_markup_parse_context_end_parse(parser, NULL));
        assert_null(strstr(text, "&#x1;"));
    } else if (g_str_has_suffix(name, ".sarif")) {
        json_auto_t *sarif = json_loads(text, 0, NULL);
        assert_int_equal(length_at(sarif, "runs"), 1);
    } else if (g_str_has_suffix(name, ".json")) {
        g_autofree char *problem = NULL;
        json_auto_t *again = results_parse(text, strlen(text), &problem);
        assert_non_null(again);
    }
}

/* Returns whether the text was accepted. */
static bool read_and_render(const char *text, size_t length, const json_t *baseline)
{
    g_autofree char *problem = NULL;
    json_auto_t *read = results_parse(text, length, &problem);
    assert_true((read == NULL) == (problem != NULL));
    if (!read)
        return false;
    json_auto_t *results = results_new();
    results_merge(results, read);
    results_compare(results, baseline);
    g_autoptr(GPtrArray) texts = render_texts(results);
    for (guint i = 0; i < texts->len; i++)
        assert_well_formed(report_files[i].name, texts->pdata[i]);
    return true;
}

static void survives_odd_values_and_damaged_bytes(void **state G_GNUC_UNUSED)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(SEED);
    unsigned accepted = 0;
    for (unsigned round = 0; round < ROUNDS; round++) {
        json_auto_t *baseline = json_load_file(samples[below(random, 2)], 0, NULL);
        json_auto_t *results = json_load_file(samples[below(random, 2)], 0, NULL);
        assert_true(baseline && results);
        mutate(random, baseline);
        for (size_t changes = 1 + below(random, 3); changes > 0; changes--)
            mutate(random, results);
        g_autofree char *text = json_dumps(results, JSON_COMPACT);
        size_t length = strlen(text);
        if (round % 4 == 0)
            text[below(random, length)] = (char)below(random, 256);
        accepted += read_and_render(text, length, baseline);
    }
    assert_in_range(accepted, ROUNDS / 10, ROUNDS - ROUNDS / 10);
}

static void results_are_read_in_every_unicode_encoding(void **state G_GNUC_UNUSED)
{
    const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};
    json_auto_t *original = json_load_file(samples[1], 0, NULL);
    json_object_set_new(original, "remark", json_string("Zo\u00EB \u5806 \U0001F9F1"));
    g_autofree char *text = json_dumps(original, JSON_INDENT(1));
    for (size_t at = 0; at < 2 * G_N_ELEMENTS(encodings); at++) {
        g_autofree char *marked = g_strconcat(at % 2 ? "\uFEFF" : "", text, NULL);
        gsize length = 0;
        g_autofree char *saved =
            g_convert(marked, -1, encodings[at / 2], "UTF-8", NULL, &length, NULL);
        g_autofree char *problem = NULL;
        json_auto_t *read = results_parse(saved, length, &problem);
        assert_true(json_equal(read, original));
        assert_null(results_parse(saved, length - 1, &problem));
        assert_non_null(strstr(problem, at < 2 ? "line " : encodings[at / 2]));
    }
}

static void results_that_hold_nothing_have_not_passed(void **state G_GNUC_UNUSED)
{
    json_auto_t *results = results_new();
    assert_int_equal(results_verdict(results), VERDICT_INCOMPLETE);
}

static void a_printed_command_reads_back_as_its_words(void **state G_GNUC_UNUSED)
{
    const char *const words[] = {"plain", "", "a b", "it's", "$(x);`y`", "~", "#", "\n\\", NULL};
    g_autofree char *line = text_command(words);
    g_auto(GStrv) again = NULL;
    assert_true(g_shell_parse_argv(line, NULL, &again, NULL));
    assert_true(g_strv_equal(words, (const char *const *)again));
}

int main(void)
{
    g_log_set_always_fatal(G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(survives_odd_values_and_damaged_bytes),
        cmocka_unit_test(results_are_read_in_every_unicode_encoding),
        cmocka_unit_test(results_that_hold_nothing_have_not_passed),
        cmocka_unit_test(a_printed_command_reads_back_as_its_words),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
