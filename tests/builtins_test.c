/* Which texts let a build choose a builtin. Where there is no choice, the conditional is reported
 * like any other that depends on the build. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

#include "cli/prove/builtins.h"

static const char accepted[] = "#if !defined(X_PORTABLE_SCAN) && !defined(__FRAMAC__) && \\\n"
                               "    (defined(A) || (defined(B) && !defined(C)))\n"
                               "#define X_BUILTIN_SCAN\n"
                               "#endif /* switch */\n"
                               "static inline uint32_t low(uint32_t bits)\n"
                               "{\n"
                               "#ifdef X_BUILTIN_SCAN\n"
                               "    return (uint32_t)__builtin_ctz(bits);\n"
                               "#else\n"
                               "    if (bits) { bits--; }\n"
                               "    return slow(bits);\n"
                               "#endif /* choice */\n"
                               "}\n";

static GArray *find(const char *text, const char *other, const char *decided)
{
    return builtins_find((char *[]){"a.h", "b.c", NULL},
                         (char *[]){(char *)text, (char *)other, NULL},
                         (char *[]){(char *)decided, NULL});
}

static void refused_with(const char *old, const char *new)
{
    g_autoptr(GString) text = g_string_new(accepted);
    assert_int_equal(g_string_replace(text, old, new, 1), 1);
    g_autoptr(GArray) found = find(text->str, "", NULL);
    if (found->len)
        fail_msg("accepted: %s", new);
}

static void refused_beside(const char *other, const char *decided)
{
    g_autoptr(GArray) found = find(accepted, other, decided);
    if (found->len)
        fail_msg("accepted: %s", decided ? decided : other);
}

static void the_form_is_accepted(void **state)
{
    (void)state;
    g_autoptr(GArray) found = find(accepted, "#define N 1 /* X_BUILTIN_SCAN */\n", "GIVEN");
    assert_int_equal(found->len, 1);
    const struct choice *choice = &g_array_index(found, struct choice, 0);
    assert_string_equal(choice->builtin->name, "__builtin_ctz");
    assert_string_equal(choice->file, "a.h");
    assert_string_equal(choice->opt_out, "X_PORTABLE_SCAN");
    assert_int_equal(choice->switch_line, 1);
    assert_int_equal(choice->line, 5);
}

static void the_switch_does_nothing_else(void **state)
{
    (void)state;
    refused_with("#endif /* switch */", "#define N 2\n#endif");
    refused_with("#endif /* switch */", "#else\nint n;\n#endif");
    refused_with("#endif /* switch */", "#elif FAST\nint n;\n#endif");
    refused_with("#define X_BUILTIN_SCAN", "#define X_BUILTIN_SCAN 1");
    refused_with("!defined(C)))", "!defined(C))) || defined(D)");
    refused_with("defined(A)", "SPLIT");
    refused_with(" && !defined(__FRAMAC__)", "");
    refused_with("X_PORTABLE_SCAN", "NDEBUG");
}

static void its_names_are_used_nowhere_else(void **state)
{
    (void)state;
    refused_beside("#ifdef X_BUILTIN_SCAN\nint n;\n#endif\n", NULL);
    refused_beside("#ifndef X_BUILTIN_\\\nSCAN\nint n;\n#endif\n", NULL);
    refused_beside("#undef X_PORTABLE_SCAN\n", NULL);
    refused_beside("int n = sizeof TEXT(X_BUILTIN_SCAN);\n", NULL);
    refused_beside("static int __builtin_ctz(unsigned n) { return 40; }\n", NULL);
    refused_beside("#define JOIN(a, b) a##b\n", NULL);
    refused_beside("#define JOIN(a, b) a %:%: b\n", NULL);
}

static void the_builtin_is_the_whole_body(void **state)
{
    (void)state;
    refused_with("ctz(bits);", "ctz(bits) + 1;");
    refused_with("ctz(bits);", "ctz(bits - 1);");
    refused_with("ctz(bits);", "popcount(bits);");
    refused_with("    return (uint32_t)", "bits++;\nreturn (uint32_t)");
    refused_with("{\n#ifdef", "{\nbits--;\n#ifdef");
    refused_with("#ifdef", "#ifndef");
    refused_with("#else", "#elif FAST\nreturn 0;\n#else");
    refused_with("#endif /* choice */", "#endif\nreturn 0;");
    refused_with("(uint32_t bits)", "(uint64_t bits)");
}

static void the_portable_code_stays_in_its_function(void **state)
{
    (void)state;
    refused_with("bits--; }", "bits--; } } void other(void) {");
    refused_with("bits--; }", "bits--; } %> void other(void) <%");
    refused_with("bits--; }", "f('{'); } } void other(void) { f('}');");
    refused_with("bits--; }", "}\n#define N 2");
    refused_with("bits--;", "_Pragma(PACK)");
    refused_with("bits--;", "bits = __COUNTER__;");
    refused_with("#endif /* choice */\n}\n", "");
}

static void no_word_of_it_is_a_macro(void **state)
{
    (void)state;
    refused_beside("#define bits (bits - 1)\n", NULL);
    refused_beside("#define return return 1 +\n", NULL);
    refused_beside("#define low(x) other(x)\n", NULL);
    refused_beside("#define slow(x) 0; } void other(void) {\n", NULL);
    refused_beside("#define __builtin_ctz(x) 40\n", NULL);
    refused_beside("", "__builtin_ctz");
}

static void nothing_hides_from_the_reader(void **state)
{
    (void)state;
    refused_with("SCAN\n    return", "SCAN //\rbits++;\n    return");
    refused_with("ctz(bits);", "ctz(bits); // ?\?/");
    refused_beside("char *s = R\"(\" /*)\";\n", NULL);
    refused_beside("#line 5 \"a.h\"\n", NULL);
    refused_beside("# 5 \"a.h\"\n", NULL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_form_is_accepted),
        cmocka_unit_test(the_switch_does_nothing_else),
        cmocka_unit_test(its_names_are_used_nowhere_else),
        cmocka_unit_test(the_builtin_is_the_whole_body),
        cmocka_unit_test(the_portable_code_stays_in_its_function),
        cmocka_unit_test(no_word_of_it_is_a_macro),
        cmocka_unit_test(nothing_hides_from_the_reader),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
