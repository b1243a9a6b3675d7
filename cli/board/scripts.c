#include "cli/board/scripts.h"

#include <stdlib.h>
#include <string.h>

#include "cli/fuzz/store.h"
#include "cli/progress.h"
#include "fuzz/script/bytes.h"
#include "fuzz/script/script.h"
#include "fuzz/script/text.h"

static void free_script(void *data)
{
    struct exported_script *script = data;
    g_string_free(script->bytes, TRUE);
    g_free(script->name);
    g_free(script);
}

GPtrArray *scripts_new(void)
{
    return g_ptr_array_new_with_free_func(free_script);
}

/* Every line keeps its number. */
static bool take_text(GString *text, uint8_t *bytes, size_t length, struct hp_error *error)
{
    struct hp_lines lines;
    if (!hp_lines_open(&lines, bytes, length, error))
        return false;
    for (char *line; (line = hp_lines_next(&lines));)
        g_string_append_printf(text, "%s\n", g_strstrip(g_strdelimit(line, "#", '\0')));
    return true;
}

/* An adapter may have operations of its own, even with the name of a common one that it lacks. */
static bool may_be_own_step(const char *text, uint32_t line)
{
    while (--line)
        text = strchr(text, '\n') + 1;
    g_autofree char *statement = g_strndup(text, strcspn(text, "\n"));
    return g_regex_match_simple("^(\\w+\\s*=\\s*)?(?!(arena|format|alloc)(\\s|$))[a-z][\\w-]*"
                                "(\\s+\\w+(\\s*[-+]\\s*\\w+)?){0,3}$",
                                statement, G_REGEX_RAW | G_REGEX_CASELESS, 0);
}

/* Refuses what is wrong for every adapter. The board judges the rest. */
static bool take_script(struct exported_script *script, uint8_t *bytes, size_t length,
                        struct hp_error *error)
{
    struct hp_dialect dialect;
    struct hp_program program = {0};
    bool is_good = true;
    hp_dialect_common(&dialect);
    if (length && bytes[0] == HP_MAGIC) {
        g_string_append_len(script->bytes, (const char *)bytes, (gssize)length);
        hp_decode(&dialect, bytes, length, &program, error);
    } else if (take_text(script->bytes, bytes, length, error)) {
        const GString *text = script->bytes;
        g_autofree char *copy = g_strdup(text->str);
        is_good = hp_parse(&dialect, (uint8_t *)copy, text->len, &program, error) ||
                  may_be_own_step(text->str, error->line);
    } else {
        is_good = false;
    }
    script->arena = program.arena.bytes;
    hp_program_free(&program);
    return is_good;
}

static bool add_file(GPtrArray *scripts, const char *file, char *name, bool is_in_folder)
{
    struct exported_script *script = g_new0(struct exported_script, 1);
    script->name = name;
    script->bytes = g_string_new(NULL);
    script->is_of_corpus = is_in_folder && store_is_of_corpus(file);
    g_ptr_array_add(scripts, script);
    struct hp_error error;
    size_t length = 0;
    uint8_t *bytes = hp_read_file(file, &length, &error);
    bool is_good = bytes && take_script(script, bytes, length, &error);
    free(bytes);
    if (!is_good && error.line)
        complain("%s:%u: %s", file, error.line, error.cause);
    else if (!is_good)
        complain("%s: %s", file, error.cause);
    return is_good;
}

bool scripts_add(GPtrArray *scripts, const char *path, const char *shown)
{
    if (!g_file_test(path, G_FILE_TEST_IS_DIR))
        return add_file(scripts, path, g_strdup(shown), false);
    g_auto(GStrv) files = store_files(path);
    /* A run's findings/ has a C program beside each script. */
    guint before = scripts->len;
    for (GStrv file = files; *file; file++) {
        g_autofree char *base = g_path_get_basename(*file);
        if (!g_str_has_suffix(base, ".c") &&
            !add_file(scripts, *file, g_build_filename(shown, base, NULL), true))
            return false;
    }
    if (scripts->len == before)
        complain("%s: the folder holds no script", path);
    return scripts->len > before;
}
