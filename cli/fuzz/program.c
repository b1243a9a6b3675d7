#include "cli/fuzz/program.h"

#include <string.h>

#include "cli/paths.h"
#include "fuzz/protocol.h"
#include "fuzz/script/script.h"
#include "reports/text.h"

/* Enough for the requests of one `largest`, and for those of one `fill` that needs it. */
#define BLOCKS_IN_STEP 80
#define BLOCKS_IN_FILL (4096 * 32)

struct writer {
    const struct target *target;
    const struct hp_program *program;
    struct program_settings settings;
    GString *steps;
    GString *uses; /* each part of the checks that is needed, followed by a newline */
    guint64 blocks;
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

static void use(struct writer *writer, const char *part)
{
    g_string_append_printf(writer->uses, "#if USES_%s\n", part);
}

static void append_number(GString *text, uint64_t value)
{
    g_string_append_printf(
        text, value < HP_HUGE_SIZE ? "%" G_GUINT64_FORMAT : "0x%" G_GINT64_MODIFIER "x", value);
}

static char *size_text(struct writer *writer, const struct hp_step *step, size_t at)
{
    uint64_t most = writer->target->dialect.size_max;
    uint64_t value = step->value[at];
    uint8_t base = step->base[at];
    bool is_whole = most == (writer->target->bits == 32 ? UINT32_MAX : UINT64_MAX);
    GString *text = g_string_new(NULL);
    if (base == HP_LITERAL || (base == HP_MAX_MINUS && !is_whole)) {
        append_number(text, base == HP_LITERAL ? MIN(value, most) : most - MIN(value, most));
        return g_string_free(text, FALSE);
    }
    bool is_largest = base == HP_LARGEST_PLUS || base == HP_LARGEST_MINUS;
    bool may_go_below_zero = base == HP_LARGEST_MINUS || base == HP_ARENA_MINUS;
    if (is_largest)
        use(writer, "LARGEST");
    if (may_go_below_zero)
        use(writer, "MINUS");
    g_string_append(text, may_go_below_zero ? "minus(" : "");
    g_string_append(text, base == HP_MAX_MINUS ? "SIZE_MAX"
                          : is_largest         ? "largest()"
                                               : "arena_bytes");
    if (value) {
        g_string_append(text, may_go_below_zero ? ", " : base == HP_MAX_MINUS ? " - " : " + ");
        append_number(text, MIN(value, most));
    }
    g_string_append(text, may_go_below_zero ? ")" : "");
    return g_string_free(text, FALSE);
}

static char *operand_text(struct writer *writer, const struct hp_step *step, size_t at)
{
    char name[HP_NAME_TEXT];
    if (writer->target->dialect.operations[step->code].operands[at] != HP_BLOCK)
        return size_text(writer, step, at);
    return g_strconcat("block_", hp_program_name(writer->program, (uint32_t)step->value[at], name),
                       NULL);
}

static void append_step(struct writer *writer, const struct hp_step *step)
{
    /* In each pattern, $1 and $2 stand for the operands. */
    static const struct {
        const char *pattern;
        const char *part;
    } forms[HP_COMMON_END] = {
        [HP_ALLOC] = {"alloc($1);", ""},
        [HP_FREE] = {"release($1);", ""},
        [HP_RESIZE] = {"resize($1, $2);", "RESIZE"},
        [HP_ZEROED] = {"zeroed($1, $2);", "ZEROED"},
        [HP_ALIGNED] = {"aligned($1, $2);", "ALIGNED"},
        [HP_FILL] = {"while (filled($1))\n        continue;", "FILL"},
        [HP_THIN] = {"thin($1);", ""},
        [HP_CHURN] = {"churn($1, $2);", "CHURN"},
        [HP_FREE_INSIDE] = {"free_wrongly($1 ? (uintptr_t)$1->reference + $2 : 0);", ""},
        [HP_FREE_WILD] = {"free_wrongly((uintptr_t)arena + ($1));", ""},
    };
    char name[HP_NAME_TEXT];
    g_autoptr(GString) call = g_string_new(forms[step->code].pattern);
    g_autofree char *first = operand_text(writer, step, 0);
    g_autofree char *second = operand_text(writer, step, 1);
    g_string_replace(call, "$1", first, 0);
    g_string_replace(call, "$2", second, 0);
    use(writer, forms[step->code].part);
    g_string_append(writer->steps, "    ");
    if (writer->target->dialect.operations[step->code].assigns)
        g_string_append_printf(writer->steps,
                               "block_%s = ", hp_program_name(writer->program, step->result, name));
    g_string_append_printf(writer->steps, "%s\n    check_heap();\n", call->str);
    writer->blocks += step->code == HP_FILL            ? BLOCKS_IN_FILL
                      : step->code == HP_CHURN         ? step->value[0] + BLOCKS_IN_STEP
                      : step->base[0] || step->base[1] ? BLOCKS_IN_STEP
                                                       : 1;
}

static void append_main(struct writer *writer, GString *source, bool coalescing)
{
    const struct hp_arena_plan *plan = &writer->program->arena;
    g_autofree char *arena =
        g_strdup_printf("%u, %u, 0x%02x", plan->bytes, plan->offset, plan->dirt);
    char name[HP_NAME_TEXT];
    g_string_append(source, "\nint main(void)\n{\n");
    for (uint32_t at = 0; at < writer->program->name_count; at++)
        g_string_append_printf(source, "    struct block *block_%s __attribute__((unused));\n",
                               hp_program_name(writer->program, at, name));
    if (coalescing)
        g_string_append_printf(source, "    measure_fresh_heap(%s);\n", arena);
    g_string_append_printf(source,
                           "    if (!start(%s))\n        return finished();\n%s    finish();\n"
                           "    return finished();\n}\n",
                           arena, writer->steps->str);
}

static bool append_part(const struct writer *writer, GString *source, const char *name)
{
    g_autofree char *path = g_build_filename(paths_root(), "fuzz/repro", name, NULL);
    g_autofree char *text = NULL;
    if (!g_file_get_contents(path, &text, NULL, NULL) || !strstr(text, "*/\n")) {
        run_error(writer->target->run, "cannot read %s", path);
        return false;
    }
    bool wanted = true;
    for (char *rest = strstr(text, "*/\n") + strlen("*/\n"); rest && *rest;) {
        g_autofree char *line = g_strconcat(strsep(&rest, "\n"), "\n", NULL);
        if (g_str_has_prefix(line, "#if USES_"))
            wanted = strstr(writer->uses->str, line);
        else if (strcmp(line, "#endif\n") == 0)
            wanted = true;
        else if (wanted)
            g_string_append(source, line);
    }
    return true;
}

static void append_settings(const struct writer *writer, GString *source)
{
    const struct target *target = writer->target;
    guint64 probe = MAX(writer->program->arena.bytes, target->static_reach);
    /* The runner has accepted each of these names, so they need no quoting. */
    g_autofree char *off =
        g_strjoin(",", target->all_off, writer->settings.off,
                  writer->settings.unobserved ? "walker,statistics" : NULL, NULL);
    g_strdelimit(off, HP_LIST_SEPARATORS, ',');
    g_string_append_printf(source,
                           "#define _DEFAULT_SOURCE 1\n#define SWITCHED_OFF \",%s,\"\n"
                           "#define BLOCKS_IN_ARENA %d\n#define ARENA_BASE %s\n"
                           "#define LARGEST_PROBE %" G_GUINT64_FORMAT "\n"
                           "#define MOST_BLOCKS %" G_GUINT64_FORMAT "\n\n",
                           off, strcmp(target->memory, "arena") == 0,
                           target->bits == 32 ? G_STRINGIFY(HP_ARENA_BASE_32)
                                              : G_STRINGIFY(HP_ARENA_BASE_64),
                           MIN(probe, target->dialect.size_max), writer->blocks);
}

static char *build_command(const struct writer *writer, const json_t *finding)
{
    const struct target *target = writer->target;
    g_autofree char *include = g_strdup_printf("-I%s/fuzz/include", paths_root());
    g_autofree char *self = g_build_filename(target->run->out, text_at(finding, "program"), NULL);
    g_autoptr(GStrvBuilder) words = g_strv_builder_new();
    g_strv_builder_add_many(words, "clang", "-g", "-fsanitize=address,undefined",
                            "-fno-sanitize-recover=all", "-fno-builtin", "-no-pie", include, self,
                            NULL);
    /* The compiler makes this check only when it optimises. */
    const json_t *checks = json_object_get(finding, "checks");
    if (texts_have(checks, "object-size") && !texts_have(checks, "null"))
        g_strv_builder_add(words, "-O1");
    if (target_is_off(target, "undefined-behaviour"))
        g_strv_builder_add(words, "-fno-sanitize=undefined");
    if (target->allows_misaligned_access)
        g_strv_builder_add(words, "-fno-sanitize=alignment");
    if (target->bits == 32)
        g_strv_builder_add(words, "-m32");
    EACH (symbol, target->own_symbols) {
        g_autofree char *rename = g_strdup_printf("-D%s=own_%s", text_of(symbol), text_of(symbol));
        g_strv_builder_add(words, rename);
    }
    g_strv_builder_addv(words, (const char **)target->operands);
    g_strv_builder_addv(words, (const char **)target->flags);
    if (*writer->settings.flag)
        g_strv_builder_add(words, writer->settings.flag);
    /* No macro reaches into a ready-made file that has a main of its own. */
    if (texts_have(target->own_symbols, "main") && json_array_size(target->uninstrumented))
        g_strv_builder_add(words, "-Wl,--allow-multiple-definition");
    g_strv_builder_add_many(words, "-pthread", "-lm", NULL);
    g_auto(GStrv) command = g_strv_builder_end(words);
    return text_command((const char *const *)command);
}

static char *standalone_source(const struct target *target, const struct hp_program *program,
                               const json_t *finding, struct program_settings settings,
                               GString *source)
{
    g_autoptr(GString) steps = g_string_new(NULL);
    g_autoptr(GString) uses = g_string_new(NULL);
    struct writer writer = {target, program, settings, steps, uses, BLOCKS_IN_STEP};
    for (size_t at = 0; at < program->count; at++)
        append_step(&writer, &program->steps[at]);
    bool coalescing = target_checks(target, "coalescing") &&
                      (text_is(finding, "rule", "coalescing") ||
                       integer_at(finding, "step") > (json_int_t)program->count);
    use(&writer, coalescing ? "COALESCING" : "");
    use(&writer, coalescing ? "LARGEST" : "");
    use(&writer, text_is(finding, "rule", "statistics") ? "STATISTICS" : "");
    use(&writer, text_is(finding, "rule", "gaps") ? "GAPS" : "");
    use(&writer, target_checks(target, "misuse") ? "MISUSE" : "");
    g_autofree char *command = build_command(&writer, finding);
    g_autofree char *advice = g_strdup_printf(
        "The steps are in main, at the end. It exits with 0 once the fault is mended. To build "
        "it:\n  %s\nTo stop at the failure, with its stack:\n  gdb -ex run -ex backtrace ./a.out",
        command);
    append_comment(source, advice);
    EACH (symbol, target->own_symbols)
        g_string_append_printf(source, "#undef %s\n", text_of(symbol));
    append_settings(&writer, source);
    if (!append_part(&writer, source, "checks.h") ||
        !append_part(&writer, source, "statistics.h") || !append_part(&writer, source, "steps.h"))
        return NULL;
    append_main(&writer, source, coalescing);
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
        "//   clang -g -D_GNU_SOURCE -fno-builtin -I. -Ifuzz/include -Ialloc THIS_FILE\n"
        "//     fuzz/{harness,script}/*.c {alloc,models,fuzz/targets}/%s_*.c\n"
        "//     {models,fuzz/targets}/shared/*.c\n"
        "#include \"fuzz/harness/embed.h\"\n\nint main(void)\n{\n    return hp_run_script(\n"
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
