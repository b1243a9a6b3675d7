#include "cli/fuzz/operands.h"

#include "cli/allocators.h"
#include "cli/fuzz/flags.h"

static bool matches(const char *pattern, const char *word)
{
    return g_regex_match_simple(pattern, word, G_REGEX_RAW, 0);
}

static bool is_source(const char *word)
{
    return g_str_has_suffix(word, ".c") || flags_is_cxx_source(word);
}

/* What is wrong with the word, and what to do; or NULL. */
static char *objection(const char *word, bool is_alone)
{
    g_autofree char *listed = allocators_listed();
    g_autofree char *with_suffix = g_strconcat(word, ".c", NULL);
    if (is_source(word) && g_file_test(word, G_FILE_TEST_IS_REGULAR))
        return NULL;
    if (g_file_test(word, G_FILE_TEST_IS_DIR))
        return g_strdup_printf("it is a folder; name the sources in it, as in %s%s*.c", word,
                               g_str_has_suffix(word, "/") ? "" : "/");
    if (is_source(word))
        return g_strdup("no such file");
    if (allocators_has(word))
        return g_strdup("a built-in allocator is named alone, one for each run");
    if (matches("\\.(h|hh|hpp|hxx|H|h\\+\\+)$", word))
        return g_strdup("a header is not compiled by itself; #include it in the adapter, and give "
                        "its folder as `-- -IFOLDER`");
    if (matches("\\.(a|o|so(\\.[0-9]+)*)$", word))
        return g_strdup("objects and libraries go after `--`; give their sources instead if you "
                        "can, as only those get a sanitizer and coverage");
    if (matches("\\.(s|S|asm)$", word))
        return g_strdup("assembly is not compiled; write what it does in C, in the adapter");
    if (g_str_has_suffix(word, ".hps"))
        return g_strdup("a script goes after --script for `replay`, and after --corpus or --known "
                        "for `fuzz`");
    if (g_file_test(with_suffix, G_FILE_TEST_IS_REGULAR))
        return g_strdup_printf("no such file; did you mean %s?", with_suffix);
    if (is_alone && !g_file_test(word, G_FILE_TEST_EXISTS))
        return g_strdup_printf("no such file, nor a built-in allocator; those are: %s", listed);
    return g_strdup("it is no C or C++ source file; compiler flags and libraries go after `--`");
}

bool operands_check(struct target *target)
{
    GStrv operands = target->operands;
    if (!operands[0]) {
        run_misuse(target->run, "no TARGET: name a built-in allocator, or C or C++ source files");
        return false;
    }
    target->built_in = !operands[1] && allocators_has(operands[0]);
    for (GStrv word = operands; !target->built_in && *word; word++) {
        g_autofree char *cause = objection(*word, !operands[1]);
        if (cause) {
            run_misuse(target->run, "%s: %s", *word, cause);
            return false;
        }
        target->has_cxx = target->has_cxx || flags_is_cxx_source(*word);
    }
    for (GStrv flag = target->flags; *flag; flag++) {
        bool is_value = flag != target->flags && matches("^-(include|imacros|D)$", flag[-1]);
        if (**flag != '-' && !is_value && is_source(*flag)) {
            run_misuse(target->run, "%s: sources go before `--`", *flag);
            return false;
        }
    }
    return true;
}
