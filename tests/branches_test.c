/* Which conditionals let a build get code that was not proved. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

#include "cli/prove/branches.h"

/* `expected` lists LINE:MACRO for each branch found. */
static void expect(const char *text, const char *expected)
{
    g_autoptr(GArray) found = branches_find((char *[]){"a.c", NULL}, (char *[]){(char *)text, NULL},
                                            (char *[]){"GIVEN", NULL});
    g_autoptr(GString) list = g_string_new(NULL);
    for (guint i = 0; i < found->len; i++) {
        const struct branch *branch = &g_array_index(found, struct branch, i);
        g_string_append_printf(list, "%s%u:%s", i ? " " : "", branch->line, branch->macro);
    }
    assert_string_equal(list->str, expected);
}

static void a_macro_of_the_build_is_found(void **state)
{
    (void)state;
    expect("#ifdef __OPTIMIZE_SIZE__\nx++;\n#endif\n", "1:__OPTIMIZE_SIZE__");
    expect("\n#ifndef NDEBUG\nx++;\n#endif", "2:NDEBUG");
    expect("#if 0\n#elif defined(__clang__)\nx++;\n#endif\n", "1:__clang__");
    expect("#ifndef __FRAMAC__\n#if __MSP430__\nx++;\n#endif\n#endif\n", "2:__MSP430__");
    expect("#if FAST\nx = 1;\n#else\nx = 2;\n#endif\n", "1:FAST");
}

static void it_is_found_however_it_is_written(void **state)
{
    (void)state;
    expect("/* a\nb */ # /**/ if\\\ndef FAST\r\nx++;\r\n#endif\r\n", "1:FAST");
    expect("s = \"/*\";\n%:if FAST // */\nx++;\n%:endif\n", "2:FAST");
    expect("#define A(n) (B > n)\n#define B LEVEL\n#if A(1)\nx++;\n#endif\n", "3:LEVEL");
    expect("#ifndef __clang__\n#define __clang__ 0\n#endif\n", "1:__clang__");
    expect("#define NEW (__GNUC__ > 12)\nif (NEW) x++;\n", "2:__GNUC__");
    expect("if (__builtin_constant_p(n)) x++;\n", "1:__builtin_constant_p");
    expect("#if FAST\n__attribute__((packed))\n#endif\n", "1:FAST");
}

static void what_every_build_reads_alike_is_not(void **state)
{
    (void)state;
    expect("#ifndef __POOL_H__\n#define __POOL_H__\nint x;\n#endif\n", "");
    expect("#ifndef SLOTS\n#define SLOTS 8U\n#endif\n#if SLOTS > 0x4U\nint x;\n#endif\n", "");
    expect("#if GIVEN && SIZE_MAX > UINT32_MAX && !defined __cplusplus\nint x;\n#endif\n", "");
    expect("#if __GNUC__\n#define HOT inline __attribute__((always_inline))\n"
           "#else\n#define HOT inline\n#endif\n",
           "");
    expect("#ifdef _MSC_VER\n#error not this one\n#endif\n", "");
    expect("/*\n#if FAST\n*/ s = \"__clang__\"; // \\\n#if FAST\nx++;\n", "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_macro_of_the_build_is_found),
        cmocka_unit_test(it_is_found_however_it_is_written),
        cmocka_unit_test(what_every_build_reads_alike_is_not),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
