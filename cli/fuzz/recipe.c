#include "cli/fuzz/recipe.h"

#include "cli/fuzz/flags.h"
#include "cli/fuzz/misplace.h"
#include "cli/fuzz/toolchain.h"
#include "cli/paths.h"
#include "reports/text.h"

static GStrvBuilder *start_command(const struct target *target, const json_t *finding)
{
    g_autofree char *include = g_strdup_printf("-I%s/fuzz/include", paths_root());
    GStrvBuilder *words = g_strv_builder_new();
    g_strv_builder_add_many(words, toolchain_program("clang"), "-g", "-fsanitize=address,undefined",
                            "-fno-sanitize-recover=all", "-fno-builtin", include, NULL);
    /* The compiler makes this check only when it optimises. */
    const json_t *checks = json_object_get(finding, "checks");
    if (texts_have(checks, "object-size") && !texts_have(checks, "null"))
        g_strv_builder_add(words, "-O1");
    if (target_is_off(target, "undefined-behaviour"))
        g_strv_builder_add(words, "-fno-sanitize=undefined");
    if (target->allows_misaligned_access)
        g_strv_builder_add(words, "-fno-sanitize=alignment");
    if (misplace_matters(target, finding))
        g_strv_builder_add_many(words, "-fdata-sections", "-mllvm", "-asan-globals=0", NULL);
    if (target->bits == 32)
        g_strv_builder_add(words, "-m32");
    EACH (symbol, target->own_symbols) {
        g_autofree char *rename = g_strdup_printf("-D%s=own_%s", text_of(symbol), text_of(symbol));
        if (*text_of(symbol) != '_')
            g_strv_builder_add(words, rename);
    }
    return words;
}

static void add_user_flags(GStrvBuilder *words, const struct target *target, const char *flag,
                           bool is_cxx)
{
    for (GStrv word = target->flags; *word; word++)
        if (flags_suit(*word, is_cxx))
            g_strv_builder_add(words, *word);
    if (*flag)
        g_strv_builder_add(words, flag);
}

static void end_command(GString *line, GStrvBuilder *words)
{
    g_auto(GStrv) command = g_strv_builder_end(words);
    g_autofree char *text = text_command((const char *const *)command);
    g_string_append_printf(line, "%s%s", line->len ? " && " : "", text);
}

static void compile_apart(GString *line, const struct target *target, const json_t *finding,
                          const char *flag, const char *source, const char *object)
{
    g_autofree char *points = g_strdup_printf("@%s/fuzz/link/" FLAGS_POINTS, paths_root());
    g_autofree char *names =
        g_strdup_printf("--redefine-syms=%s/fuzz/link/" FLAGS_POINT_NAMES, paths_root());
    g_autoptr(GStrvBuilder) compile = start_command(target, finding);
    g_autoptr(GStrvBuilder) rename = g_strv_builder_new();
    if (flags_is_cxx_source(source))
        g_strv_builder_add(compile, FLAGS_CXX_STANDARD);
    g_strv_builder_add_many(compile, "-Qunused-arguments", "-c", source, "-o", object, NULL);
    add_user_flags(compile, target, flag, flags_is_cxx_source(source));
    if (target->has_points)
        g_strv_builder_add(compile, points);
    end_command(line, compile);
    g_strv_builder_add_many(rename, "objcopy", names, object, NULL);
    if (target->has_points)
        end_command(line, rename);
}

static void misplace_by_linker(GString *line, GStrvBuilder *link, const struct target *target,
                               const char *program)
{
    g_autofree char *script = misplace_linker_script(target);
    g_autofree char *file = g_strconcat(program, ".ld", NULL);
    g_autofree char *echo = text_command((const char *const[]){"echo", script, NULL});
    g_autofree char *quoted = text_command((const char *const[]){file, NULL});
    g_string_append_printf(line, " && %s >%s", echo, quoted);
    g_strv_builder_add_many(link, "-fuse-ld=bfd", "-T", file, NULL);
}

char *recipe_for(const struct target *target, const json_t *finding, const char *flag)
{
    GString *line = g_string_new(NULL);
    g_autofree char *self = g_build_filename(target->run->out, text_at(finding, "program"), NULL);
    g_autoptr(GStrvBuilder) link = start_command(target, finding);
    g_strv_builder_add_many(link, "-no-pie", self, NULL);
    /* No one command gives two languages their own flags, or some to the allocator alone. */
    for (GStrv source = target->operands; *source; source++) {
        g_autofree char *object = g_strdup_printf("%s.%td.o", self, source - target->operands);
        bool is_apart =
            flags_is_cxx_source(*source) || target->has_points || misplace_matters(target, finding);
        g_strv_builder_add(link, is_apart ? object : *source);
        if (is_apart)
            compile_apart(line, target, finding, flag, *source, object);
    }
    if (misplace_matters(target, finding))
        misplace_by_linker(line, link, target, self);
    add_user_flags(link, target, flag, false);
    /* No macro reaches into a ready-made file that has a main of its own. */
    if (texts_have(target->own_symbols, "main") && json_array_size(target->uninstrumented))
        g_strv_builder_add(link, "-Wl,--allow-multiple-definition");
    if (target->has_cxx)
        g_strv_builder_add_many(link, "-fsanitize-link-c++-runtime", "-lstdc++", NULL);
    g_strv_builder_add_many(link, "-pthread", "-lm", NULL);
    end_command(line, link);
    return g_string_free(line, FALSE);
}
