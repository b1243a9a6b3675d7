/* Scripts and engine inputs: what they mean, what is refused, and that neither loses anything. */
#include <glib.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "fuzz/script/bytes.h"
#include "fuzz/script/random.h"
#include "fuzz/script/script.h"
#include "fuzz/search/mutate.h"

#define PLAIN "arena 4096\na = alloc 100\nb = alloc 24\nfree a\nb = resize b 300\n"

static struct hp_dialect dialect;
static struct hp_program program;
static struct hp_error error;

static bool parse(const char *text, size_t length)
{
    g_autofree uint8_t *copy = g_malloc(length + 1);
    memcpy(copy, text, length);
    return hp_parse(&dialect, copy, length, &program, &error) &&
           hp_dialect_accepts(&dialect, &program, &error);
}

static char *printed(void)
{
    return hp_script_text(&dialect, &program);
}

static void expect_reading(const char *text, size_t length, const char *meaning)
{
    if (!parse(text, length))
        fail_msg("line %u: %s", error.line, error.cause);
    g_autofree char *seen = printed();
    assert_string_equal(seen, meaning);
}

static void spelling_does_not_matter(void **state)
{
    (void)state;
    static const char *const spellings[] = {
        PLAIN,
        "arena 4096\r\na = alloc 100\r\nb = alloc 24\r\nfree a\r\nb = resize b 300\r\n",
        "arena 4096\ra = alloc 100\rb = alloc 24\rfree a\rb = resize b 300",
        "\xEF\xBB\xBF" PLAIN,
        "# caf\xE9 \x93quoted\x94\n\n  \t\n" PLAIN "# the end",
        "FORMAT 1\nArena\t0x1000\n\ta=ALLOC 0X64 # one\nb= Alloc\t24\nFREE a#two\nb =resize b "
        "0x12c",
    };
    for (size_t at = 0; at < G_N_ELEMENTS(spellings); at++)
        expect_reading(spellings[at], strlen(spellings[at]), PLAIN);
}

static void wide_encodings_are_read(void **state)
{
    (void)state;
    static const char *const encodings[] = {"UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};
    /* U+0A0A and U+010D hold the bytes of line ends. */
    const char *marked = "\xEF\xBB\xBF# \xE0\xA8\x8A \xC4\x8D free a\r\n" PLAIN;
    for (size_t at = 0; at < G_N_ELEMENTS(encodings); at++) {
        for (size_t skipped = 0; skipped <= (at < 2 ? 3U : 0U); skipped += 3) {
            gsize length = 0;
            g_autofree char *wide =
                g_convert(marked + skipped, -1, encodings[at], "UTF-8", NULL, &length, NULL);
            expect_reading(wide, length, PLAIN);
        }
    }
}

static void every_form_reads_back(void **state)
{
    (void)state;
    const char *text = "arena 100 offset 3 dirt random reserve 64\nfirst = alloc max-7\n"
                       "free = zeroed 0x8000000000000008 2\nx = aligned 64 largest-8\n"
                       "fill largest\nthin 2\nchurn 10 arena+1\nfree free\nfree-wild arena-4\n";
    expect_reading(text, strlen(text), text);
}

static void mistakes_name_their_line_and_cause(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        uint32_t line;
        const char *cause;
    } mistakes[] = {
        {"", 1, "no arena and no step"},
        {"arena 64\n\nfree a", 3, "no earlier step assigns `a`"},
        {"a = alloc 1\r\nb = aloc 2", 2, "`aloc` is not an operation"},
        {"alloc 5", 1, "write `NAME = alloc"},
        {"a = alloc 1\nb = free a", 2, "nothing to assign"},
        {"a = alloc", 1, "expected a size"},
        {"a = alloc -1", 1, "expected a size"},
        {"a = alloc 010", 1, "octal"},
        {"a = alloc 4k", 1, "not a decimal"},
        {"a = alloc 1.5", 1, "not a decimal"},
        {"a = alloc 1,000", 1, "end of the line"},
        {"a = alloc 1 2", 1, "end of the line"},
        {"a = alloc max+1", 1, "end of the line"},
        {"a = alloc 18446744073709551616", 1, "64 bits"},
        {"a\xC2\xA0= alloc 1", 1, "not an operation"},
        {"arena 0x40000001", 1, "takes arenas of"},
        {"arena 0x100000000001", 1, "over the limit"},
        {"arena 8 dirt 256", 1, "over the limit"},
        {"arena 8 dirt 1 dirt 2", 1, "twice"},
        {"arena 8\narena 8", 2, "once"},
        {"a = alloc 1\narena 8", 2, "once"},
        {"format 2", 1, "format 2 is unknown"},
        {"a = alloc 1\nfree a\na = resize a 2", 3, "already released"},
    };
    for (size_t at = 0; at < G_N_ELEMENTS(mistakes); at++) {
        assert_false(parse(mistakes[at].text, strlen(mistakes[at].text)));
        assert_int_equal(error.line, mistakes[at].line);
        if (!strstr(error.cause, mistakes[at].cause))
            fail_msg("`%s` lacks `%s`", error.cause, mistakes[at].cause);
    }
    GString *long_script = g_string_new("arena 8\r\n# no step\r\n");
    for (unsigned step = 0; step <= HP_MAX_STEPS; step++)
        g_string_append(long_script, "x\n");
    assert_false(parse(long_script->str, long_script->len));
    assert_int_equal(error.line, HP_MAX_STEPS + 3);
    g_string_free(long_script, TRUE);
    assert_false(parse("arena 8\n\0", 9));
    assert_int_equal(error.line, 2);
}

/* If this fails, stored corpora have changed their meaning. */
static void format_1_keeps_its_bytes(void **state)
{
    (void)state;
    static const uint8_t stored[] = {
        0xB7, 1, 0x80, 0x20, 3, 0xA5, 1, 8, 1,  0, 100, 0,  3, 0, 1,  7, 1, 4,  2,
        1,    3, 2,    0,    5, 64,   4, 0, 2,  6, 5,   8,  7, 2, 8,  9, 0, 16, 9,
        0,    4, 10,   0,    1, 11,   1, 2, 12, 3, 4,   13, 5, 6, 14, 7, 8, 2,  1};
    assert_true(hp_decode(&dialect, stored, sizeof stored, &program, &error));
    g_autofree char *text = printed();
    assert_string_equal(text, "arena 4096 offset 3 dirt 0xa5 reserve 8\na = alloc 100\n"
                              "b = resize a max-7\na = zeroed arena+1 arena-2\n"
                              "c = aligned 64 largest\nfill largest-8\nthin 2\nchurn 9 16\n"
                              "free-inside a 4\nfree-wild 1\ndamage 1 2\nflip 3 4\nclone 5 6\n"
                              "scribble 7 8\nfree b\n");
}

static void unassigned_codes_and_formats_are_refused(void **state)
{
    (void)state;
    assert_false(hp_decode(&dialect, (uint8_t[]){0xB7, 1, 0, 0, 0, 0, 63}, 7, &program, &error));
    assert_false(hp_decode(&dialect, (uint8_t[]){0xB7, 2, 0, 0, 0, 0}, 6, &program, &error));
}

static void expect_round_trip(const uint8_t *bytes, size_t length)
{
    uint8_t again[4096];
    g_autofree char *text = printed();
    assert_true(hp_parse(&dialect, (uint8_t *)text, strlen(text), &program, &error));
    assert_int_equal(hp_encode(&dialect, &program, again, sizeof again), length);
    assert_memory_equal(again, bytes, length);
}

static void mutated_inputs_are_valid_and_round_trip(void **state)
{
    (void)state;
    uint8_t bytes[4096];
    size_t length = 0;
    size_t steps = 0;
    for (uint64_t seed = 0; seed < 5000; seed++) {
        struct hp_bytes input = {bytes, length};
        length = hp_mutate_bytes(&dialect, input, input, bytes, sizeof bytes, seed);
        assert_true(hp_decode(&dialect, bytes, length, &program, &error));
        assert_true(hp_dialect_accepts(&dialect, &program, &error));
        steps += program.count;
        expect_round_trip(bytes, length);
    }
    assert_true(steps > 20000);
}

static void a_mutated_input_has_few_long_fills(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 100; seed++) {
        size_t long_fills = 0;
        hp_program_clear(&program);
        program.arena = (struct hp_arena_plan){.bytes = HP_DEFAULT_ARENA};
        while (program.count < 40)
            hp_program_append(&program, (struct hp_step){.code = HP_FILL, .value = {1}});
        hp_mutate(&dialect, &program, NULL, seed);
        for (const struct hp_step *step = program.steps; step < program.steps + program.count;
             step++)
            long_fills += step->code == HP_FILL && !step->base[0] && step->value[0] == 1;
        assert_true(long_fills <= 2 || program.arena.bytes < HP_MOST_IN_FILL);
    }
}

static void damaged_bytes_are_refused_or_round_trip(void **state)
{
    (void)state;
    uint64_t random = 1;
    unsigned accepted = 0;
    for (uint64_t seed = 0; seed < 5000; seed++) {
        uint8_t bytes[512];
        struct hp_bytes none = {0};
        size_t length = hp_mutate_bytes(&dialect, none, none, bytes, sizeof bytes, seed);
        bytes[hp_random_below(&random, length)] = (uint8_t)hp_random(&random);
        if (hp_decode(&dialect, bytes, length, &program, &error) && ++accepted)
            expect_round_trip(bytes, length);
    }
    assert_in_range(accepted, 100, 4900);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(spelling_does_not_matter),
        cmocka_unit_test(wide_encodings_are_read),
        cmocka_unit_test(every_form_reads_back),
        cmocka_unit_test(mistakes_name_their_line_and_cause),
        cmocka_unit_test(format_1_keeps_its_bytes),
        cmocka_unit_test(unassigned_codes_and_formats_are_refused),
        cmocka_unit_test(mutated_inputs_are_valid_and_round_trip),
        cmocka_unit_test(a_mutated_input_has_few_long_fills),
        cmocka_unit_test(damaged_bytes_are_refused_or_round_trip),
    };
    hp_dialect_common(&dialect);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
