#include "cli/fuzz/linked.h"

#include <string.h>

#include "cli/fuzz/subject.h"
#include "cli/progress.h"
#include "fuzz/link/map.h"
#include "reports/merge.h"

#define RENAMED "hp_subject_"

struct survey {
    struct target *target;
    GHashTable *with_code; /* files of the allocator's, as the map names them */
    GHashTable *sanitized;
    char *definer; /* of the symbol that is being listed */
    bool definer_is_subject;
};

static bool is_system(const char *file)
{
    return g_regex_match_simple("(^|/)(lib(c|c_nonshared|m|mvec|pthread|rt|dl|atomic|gcc(_s|_eh)?|"
                                "(std|sup)?c\\+\\+(abi)?|unwind)|ld-linux[^/]*)\\.(a|so)[^/]*$",
                                file, G_REGEX_RAW, 0);
}

static void add_name(json_t *list, const char *name)
{
    json_auto_t *text = results_text(name);
    results_append_once(list, text);
}

static void note_piece(const struct hp_piece *piece, void *context)
{
    struct survey *survey = context;
    if (piece->is_subject && !is_system(piece->file) &&
        !g_regex_match_simple("^(\\.(ro|l|s|t)?(data|bss)|\\.eh_frame|\\.note|COMMON)",
                              piece->section, G_REGEX_RAW, 0))
        g_hash_table_add(survey->with_code, g_strdup(piece->file));
}

/* The C++ library has "alloc" in many a name that allocates nothing, such as std::bad_alloc. */
static bool is_system_allocator(const char *library, const char *symbol)
{
    const char *pattern = strstr(library, "c++")
                              ? "3pmr.*(pool|monotonic_buffer|new_delete)_resource|"
                                "9__gnu_cxx.*(__pool|free_list)"
                              : "alloc|memalign";
    return g_regex_match_simple(pattern, symbol, G_REGEX_RAW, 0);
}

/* A shared library has no pieces in the program. The system's count if they are the allocator. */
static void note_use(struct survey *survey, const char *symbol)
{
    g_autofree char *name = g_path_get_basename(survey->definer);
    if (!strstr(name, ".so") && !strstr(name, "c++.a("))
        return;
    if (is_system(name) ? is_system_allocator(name, symbol) : survey->definer_is_subject)
        add_name(survey->target->uninstrumented, name);
}

static void note_definition(struct survey *survey, const struct hp_mention *mention)
{
    struct target *target = survey->target;
    const char *source = subject_source_of(target, mention->file);
    g_free(survey->definer);
    survey->definer = g_strdup(mention->file);
    survey->definer_is_subject = mention->is_subject;
    if (source && strcmp(mention->symbol, "hp_adapter") == 0)
        target->adapter_source = g_canonicalize_filename(source, NULL);
    if (mention->is_subject && g_str_has_prefix(mention->symbol, RENAMED))
        add_name(target->own_symbols, mention->symbol + strlen(RENAMED));
}

static void note_mention(const struct hp_mention *mention, void *context)
{
    struct survey *survey = context;
    if (mention->defines)
        note_definition(survey, mention);
    else if (mention->is_subject && strcmp(mention->symbol, "__asan_init") == 0)
        g_hash_table_add(survey->sanitized, g_strdup(mention->file));
    else if (mention->is_subject && g_hash_table_contains(survey->with_code, mention->file))
        note_use(survey, mention->symbol);
}

static void sort_out(const struct survey *survey)
{
    struct target *target = survey->target;
    g_autoptr(GList) files =
        g_list_sort(g_hash_table_get_keys(survey->with_code), (GCompareFunc)strcmp);
    for (const GList *file = files; file; file = file->next) {
        const char *source = subject_source_of(target, file->data);
        g_autofree char *given = subject_given_name(target, file->data);
        bool is_sanitized = g_hash_table_contains(survey->sanitized, file->data);
        if (source && !is_sanitized)
            add_name(target->unsanitized, source);
        else if (!source && !is_sanitized)
            add_name(target->uninstrumented, given);
        else if (!source && !target->built_in)
            say("%s: note: %s came ready-made, so it has no coverage", target->name, given);
    }
}

bool linked_survey(struct target *target)
{
    g_autoptr(GHashTable) with_code = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GHashTable) sanitized = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autofree char *runner = target_path(target, target_program_name(FLAVOUR_RUNNER));
    g_autofree char *map = g_strconcat(runner, HP_MAP_SUFFIX, NULL);
    struct survey survey = {target, with_code, sanitized, NULL, false};
    target->uninstrumented = json_array();
    target->unsanitized = json_array();
    target->own_symbols = json_array();
    bool is_read = hp_read_map(map, &(struct hp_map_reader){note_piece, note_mention, &survey});
    g_free(survey.definer);
    if (!is_read) {
        run_error(target->run, "cannot read the linker's map, %s", map);
        return false;
    }
    sort_out(&survey);
    EACH (file, target->uninstrumented)
        say("%s: note: %s has no sanitizer and no coverage: its stray reads go unseen, and nothing "
            "guides the search through it. Give its sources instead, if you can.",
            target->name, text_of(file));
    EACH (file, target->unsanitized)
        say("%s: note: your flags leave %s without AddressSanitizer", target->name, text_of(file));
    return true;
}
