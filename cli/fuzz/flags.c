#include "cli/fuzz/flags.h"

#include <string.h>

static bool is_file(const char *path)
{
    return g_file_test(path, G_FILE_TEST_IS_REGULAR);
}

/* As the linker looks for it, but only in the folders of -L. */
static char *static_library(GStrv flags, const char *name)
{
    for (GStrv flag = flags; *flag; flag++) {
        if (!g_str_has_prefix(*flag, "-L") || (!(*flag)[2] && !flag[1]))
            continue;
        const char *folder = (*flag)[2] ? *flag + 2 : flag[1];
        g_autofree char *shared = g_strdup_printf("%s/lib%s.so", folder, name);
        g_autofree char *archive = *name == ':' ? g_strdup_printf("%s/%s", folder, name + 1)
                                                : g_strdup_printf("%s/lib%s.a", folder, name);
        if (is_file(shared))
            return NULL;
        if (is_file(archive))
            return g_str_has_suffix(archive, ".a") ? g_steal_pointer(&archive) : NULL;
    }
    return NULL;
}

static bool starts_with(const char *path, const char *magic)
{
    g_autoptr(GMappedFile) file = g_mapped_file_new(path, FALSE, NULL);
    return file && g_mapped_file_get_length(file) >= strlen(magic) &&
           memcmp(g_mapped_file_get_contents(file), magic, strlen(magic)) == 0;
}

/* objcopy cannot rewrite a thin archive, which only names its members. */
static bool is_thin(const char *path)
{
    return starts_with(path, "!<thin>");
}

bool flags_is_bitcode(const char *path)
{
    return starts_with(path, "BC\xC0\xDE");
}

char *flags_ready_made(GStrv flags, guint index)
{
    const char *word = flags[index];
    g_autofree char *file = NULL;
    if (g_str_has_prefix(word, "-l"))
        file = static_library(flags, word + 2);
    else if (*word != '-' && (g_str_has_suffix(word, ".o") || g_str_has_suffix(word, ".a")))
        file = g_strdup(word);
    return file && is_file(file) && !is_thin(file) ? g_steal_pointer(&file) : NULL;
}

bool flags_is_cxx_source(const char *path)
{
    return g_regex_match_simple("\\.(cc|cpp|cxx|C|c\\+\\+)$", path, G_REGEX_RAW, 0);
}

bool flags_suit(const char *flag, bool is_cxx)
{
    /* -fexceptions is for both: it lets an exception pass through C. */
    static const char only_cxx[] =
        "^(--?std=.*\\+\\+|--?stdlib=|-nostdinc\\+\\+$|-fno-exceptions$|-f(no-)?(rtti|"
        "cxx-exceptions|permissive|threadsafe-statics|use-cxa-atexit|sized-deallocation|"
        "aligned-(new|allocation)|new-alignment|check-new|char8_t|coroutines|concepts|template-|"
        "constexpr-|operator-names|access-control|elide-constructors|visibility-inlines-hidden))";
    static const char only_c[] = "^(--?std=[^+]*|-f(no-)?gnu89-inline)$";
    return !g_regex_match_simple(is_cxx ? only_c : only_cxx, flag, G_REGEX_RAW, 0);
}
