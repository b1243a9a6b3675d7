#include "cli/fuzz/program.h"

#include <string.h>

#include "cli/fuzz/amalgam.h"
#include "cli/fuzz/misplace.h"
#include "cli/fuzz/recipe.h"
#include "cli/paths.h"
#include "fuzz/script/script.h"
#include "reports/text.h"

struct writer {
    const struct target *target;
    const struct hp_program *program;
    struct program_settings settings;
};

/* Line comments, which no text can end early; a backslash or trigraph must not end the line. */
static void append_comment(GString *source, const char *text)
{
    g_autofree char *printable = text_printable(text);
    g_auto(GStrv) lines = g_strsplit(printable, "\n", 0);
    for (GStrv line = lines; *line; line++) {
        g_strchomp(*line);
        bool continues = g_str_has_suffix(*line, "\\") || g_str_has_suffix(*line, "?\?/");
        g_string_append_printf(source, "//%s%s%s\n", **line ? " " : "", *line,
                               continues ? "." : "");
    }
}

static void append_number(GString *text, uint64_t value)
{
    g_string_append_printf(
        text, value < HP_HUGE_SIZE ? "%" G_GUINT64_FORMAT : "0x%" G_GINT64_MODIFIER "x", value);
}

static void append_operand(const struct writer *writer, GString *text, const struct hp_step *step,
                           size_t at)
{
    static const char *const bases[HP_BASE_COUNT] = {[HP_ARENA_PLUS] = "arena_plus(",
                                                     [HP_ARENA_MINUS] = "arena_minus(",
                                                     [HP_LARGEST_PLUS] = "largest_plus(",
                                                     [HP_LARGEST_MINUS] = "largest_minus("};
    const struct hp_dialect *dialect = &writer->target->dialect;
    uint64_t value = step->value[at];
    uint8_t base = step->base[at];
    bool is_whole = dialect->size_max == (writer->target->bits == 32 ? UINT32_MAX : UINT64_MAX);
    char name[HP_NAME_TEXT];
    if (dialect->operations[step->code].operands[at] == HP_BLOCK) {
        g_string_append_printf(text, "block_%s",
                               hp_program_name(writer->program, (uint32_t)value, name));
    } else if (base == HP_MAX_MINUS && is_whole && value <= dialect->size_max) {
        g_string_append(text, value ? "SIZE_MAX - " : "SIZE_MAX");
        if (value)
            append_number(text, value);
    } else {
        g_string_append(text, bases[base] ? bases[base] : "");
        append_number(text, base == HP_MAX_MINUS ? hp_size_from(dialect, base, value, 0) : value);
        g_string_append(text, bases[base] ? ")" : "");
    }
}

static char *call_name(const struct hp_operation *operation)
{
    return g_strdelimit(g_strconcat("do_", operation->name, NULL), "-", '_');
}

static void append_step(const struct writer *writer, GString *source, const struct hp_step *step)
{
    const struct hp_operation *operation = &writer->target->dialect.operations[step->code];
    g_autofree char *call = call_name(operation);
    char name[HP_NAME_TEXT];
    g_string_append(source, "    ");
    if (hp_assigns(operation))
        g_string_append_printf(source,
                               "block_%s = ", hp_program_name(writer->program, step->result, name));
    g_string_append_printf(source, "%s(", call);
    for (size_t at = 0; operation->operands[at]; at++) {
        g_string_append(source, at ? ", " : "");
        append_operand(writer, source, step, at);
    }
    g_string_append(source, ");\n");
}

/* A macro for each operation that the steps use. */
static void append_calls(const struct writer *writer, GString *source)
{
    static const char *const parameters[] = {"", "x", "x, y", "x, y, z"};
    static const char *const operands[] = {"{0, 0}", "HP_OPERAND(x)",
                                           "HP_OPERAND(x), HP_OPERAND(y)",
                                           "HP_OPERAND(x), HP_OPERAND(y), HP_OPERAND(z)"};
    bool is_defined[HP_CODE_COUNT] = {false};
    for (size_t index = 0; index < writer->program->count; index++) {
        uint8_t code = writer->program->steps[index].code;
        const struct hp_operation *operation = &writer->target->dialect.operations[code];
        g_autofree char *call = call_name(operation);
        size_t count = strlen(operation->operands);
        if (!is_defined[code])
            g_string_append_printf(
                source, "#define %s(%s) hp_plain_step(%u, (struct hp_plain_size[]){%s})\n", call,
                parameters[count], code, operands[count]);
        is_defined[code] = true;
    }
}

static void append_main(const struct writer *writer, GString *source)
{
    const struct hp_program *program = writer->program;
    const struct hp_operation *operations = writer->target->dialect.operations;
    char name[HP_NAME_TEXT];
    size_t index = 0;
    g_string_append(source, "\nint main(void)\n{\n");
    for (uint32_t at = 0; at < program->name_count; at++)
        g_string_append_printf(source, "    block block_%s __attribute__((unused));\n",
                               hp_program_name(program, at, name));
    for (; index < program->count && (operations[program->steps[index].code].manner & HP_SETS_UP);
         index++)
        append_step(writer, source, &program->steps[index]);
    g_string_append(source, "    start_heap(");
    append_number(source, program->arena.bytes);
    g_string_append_printf(source, ", %u, 0x%02x);\n", program->arena.offset, program->arena.dirt);
    for (; index < program->count; index++)
        append_step(writer, source, &program->steps[index]);
    g_string_append(source, "    return finish_heap();\n}\n");
}

static void append_settings(const struct writer *writer, GString *source, const json_t *finding)
{
    const struct target *target = writer->target;
    const struct hp_program *program = writer->program;
    /* A fresh heap is measured first here, so that is left out unless the finding needs it. */
    bool ends_early = integer_at(finding, "step") <= (json_int_t)program->count;
    /* The runner has accepted each of these names, so they need no quoting. */
    g_autofree char *off =
        g_strjoin(",", writer->settings.off, ends_early ? "coalescing" : NULL, NULL);
    g_autofree char *measured = g_strdelimit(g_strdup(target->measured), " ", ',');
    char name[HP_NAME_TEXT];
    g_string_append_printf(
        source,
        "\n// What follows is heapproof's harness, which checks the heap after each step.\n\n"
        "#pragma GCC diagnostic ignored \"-Wunused-function\"\n"
        "#define HP_PROGRAM_OFF \"%s\"\n#define HP_PROGRAM_MEASURED %s\n"
        "#define HP_PROGRAM_STATIC_BYTES %" G_GUINT64_FORMAT "U\n"
        "#define HP_PROGRAM_UNOBSERVED %d\n#define HP_PROGRAM_STEPS %zu\n"
        "#define HP_PROGRAM_NAMES",
        off, measured, target->static_capacity, writer->settings.unobserved, program->count + 1);
    for (size_t index = 0; index < program->count; index++)
        if (hp_assigns(&target->dialect.operations[program->steps[index].code]))
            g_string_append_printf(source, " \"%s\",",
                                   hp_program_name(program, program->steps[index].result, name));
    g_string_append(source, " \"\"\n");
}

static bool append_harness(const struct writer *writer, GString *source, GHashTable *seen)
{
    static const char *const others[] = {
        "fuzz/script/operations.c",    "fuzz/script/names.c",        "fuzz/harness/host/fibers.c",
        "fuzz/harness/host/mapping.c", "fuzz/harness/host/poison.c", "fuzz/repro/plain.c"};
    const struct target *target = writer->target;
    g_auto(GStrv) portable = amalgam_portable_sources();
    bool is_whole = true;
    for (GStrv name = portable; *name; name++)
        is_whole = is_whole && amalgam_append(source, *name, seen);
    for (size_t at = 0; at < G_N_ELEMENTS(others); at++)
        is_whole = is_whole && amalgam_append(source, others[at], seen);
    g_auto(GStrv) points = paths_matching("fuzz/points/*.c");
    for (GStrv name = points; target->has_points && *name; name++)
        is_whole = is_whole && amalgam_append(source, *name, seen);
    EACH (symbol, target->own_symbols)
        if (g_str_has_prefix(text_of(symbol), "_Z"))
            g_string_append(source, "#define HP_PROGRAM_HAS_OWN_NEW\n");
    bool watches_backing = g_str_has_suffix(target->measured, " 1") ||
                           target_checks(target, "backing-leak") ||
                           target->dialect.operations[HP_FAIL_MALLOC].offered;
    return is_whole && (!watches_backing || amalgam_append(source, "fuzz/repro/interpose.c", seen));
}

static char *standalone_source(const struct target *target, const struct hp_program *program,
                               const json_t *finding, struct program_settings settings,
                               GString *source)
{
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    struct writer writer = {target, program, settings};
    g_autofree char *command = recipe_for(target, finding, settings.flag);
    g_autofree char *advice = g_strdup_printf(
        "The steps are in main. It exits with 0 once the fault is mended. To build "
        "it:\n  %s\nTo stop at the failure, with its stack:\n  gdb -ex run -ex backtrace ./a.out",
        command);
    append_comment(source, advice);
    if (misplace_matters(target, finding))
        append_comment(source, "That command misplaces the static arrays whatever the sources say. "
                               "Once they have _Alignas,\nleave out -T and its file.");
    else if (json_array_size(target->misplaced))
        append_comment(source,
                       "The finding had static arrays at the least alignment that their types "
                       "allow. Here they lie\nwhere the compiler likes, so if this passes, go by "
                       "`heapproof replay`.");
    EACH (symbol, target->own_symbols)
        g_string_append_printf(source, "#undef %s\n", text_of(symbol));
    g_string_append(source, "#ifndef _DEFAULT_SOURCE\n#define _DEFAULT_SOURCE 1\n#endif\n");
    bool is_whole = amalgam_append(source, "fuzz/repro/plain.h", seen);
    append_calls(&writer, source);
    append_main(&writer, source);
    append_settings(&writer, source, finding);
    if (!is_whole || !append_harness(&writer, source, seen)) {
        run_error(target->run, "cannot read the harness's sources under %s", paths_root());
        return NULL;
    }
    return g_strdup(source->str);
}

/* What a built-in allocator broke is a prediction of its model, so the program needs the harness. */
static char *harnessed_source(const struct target *target, const struct hp_program *program,
                              GString *source)
{
    char line[HP_STEP_TEXT];
    g_string_append_printf(
        source,
        "// To build it, in heapproof's source folder:\n"
        "//   sh fuzz/embed.sh %s THIS_FILE PROGRAM\n"
        "#include \"fuzz/harness/host/embed.h\"\n\nint main(void)\n{\n    return hp_run_script(\n"
        "        \"%s\\n\"",
        target->operands[0], hp_arena_text(&program->arena, line));
    for (size_t at = 0; at < program->count; at++)
        g_string_append_printf(source, "\n        \"%s\\n\"",
                               hp_step_text(&target->dialect, program, &program->steps[at], line));
    return g_strconcat(source->str, ");\n}\n", NULL);
}

char *program_source(const struct target *target, const struct hp_program *program,
                     const json_t *finding, const char *script, struct program_settings settings)
{
    g_autoptr(GString) source = g_string_new(NULL);
    append_comment(source, script);
    return target->built_in ? harnessed_source(target, program, source)
                            : standalone_source(target, program, finding, settings, source);
}
