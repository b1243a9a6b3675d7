#include "cli/fuzz/subject.h"

#include <string.h>

#include "cli/fuzz/flags.h"
#include "cli/fuzz/misplace.h"
#include "cli/fuzz/toolchain.h"
#include "cli/paths.h"

const struct recipe recipes[FLAVOUR_COUNT] = {
    /* Calls to a sanitizer that the compiler has merged have no line of the source. */
    [FLAVOUR_RUNNER] = {"clang",
                        "clang++",
                        "fuzz/runner/*.c",
                        {"-fsanitize-coverage=trace-pc", "-mllvm", "-enable-tail-merge=0"},
                        {SANITIZERS, "-Wl,--cref"}},
    [FLAVOUR_LIBFUZZER] = {"clang",
                           "clang++",
                           "fuzz/engines/libfuzzer_main.c",
                           {"-fsanitize-coverage=inline-8bit-counters,pc-table"},
                           {SANITIZERS, "-fsanitize=fuzzer"}},
    [FLAVOUR_AFL] =
        {"afl-clang-fast", "afl-clang-fast++", "fuzz/engines/afl_main.c", {NULL}, {SANITIZERS}},
    [FLAVOUR_COVERAGE] = {"clang",
                          "clang++",
                          "fuzz/runner/*.c",
                          {"-fprofile-instr-generate", "-fcoverage-mapping"},
                          {"-fprofile-instr-generate"}},
};

static char *object_path(const struct target *target, enum flavour flavour, guint index)
{
    return g_strdup_printf("%s/%s-%u.o", target->work, target_program_name(flavour), index);
}

static char *points_path(const struct target *target, guint index)
{
    return g_strdup_printf("%s/points-%u.ll", target->work, index);
}

/* A ready-made file is linked through a copy, which is named by its place among the flags. */
static char *copy_path(const struct target *target, guint index)
{
    return g_strdup_printf("%s/given-%u", target->work, index);
}

const char *subject_source_of(const struct target *target, const char *object)
{
    for (guint at = 0; at < g_strv_length(target->operands); at++) {
        g_autofree char *own = object_path(target, FLAVOUR_RUNNER, at);
        if (strcmp(own, object) == 0)
            return target->operands[at];
    }
    return NULL;
}

char *subject_given_name(const struct target *target, const char *file)
{
    for (guint at = g_strv_length(target->flags); at-- > 0;) {
        g_autofree char *copy = copy_path(target, at);
        if (g_str_has_prefix(file, copy)) {
            g_autofree char *given = flags_ready_made(target->flags, at);
            return g_strconcat(given, file + strlen(copy), NULL);
        }
    }
    return g_strdup(file);
}

static struct process *compile_subject(const struct build *build, GPtrArray *stage,
                                       const char *compiler)
{
    struct process *process = process_new(toolchain_program(compiler), "-O1", "-fno-builtin",
                                          "-Qunused-arguments", bits_flag(build), NULL);
    process_add_printf(process, "-I%s/fuzz/include", paths_root());
    g_ptr_array_add(stage, process);
    return process;
}

static void add_user_flags(const struct build *build, struct process *compile, guint source)
{
    bool is_cxx = flags_is_cxx_source(build->sources->pdata[source]);
    if (is_cxx)
        process_add(compile, FLAGS_CXX_STANDARD, NULL);
    for (GStrv flag = build->target->flags; *flag; flag++)
        if (flags_suit(*flag, is_cxx))
            process_add(compile, *flag, NULL);
}

static void add_renaming(GPtrArray *stage, const char *table, const char *object, const char *copy)
{
    struct process *rename = process_new("objcopy", NULL);
    process_add_printf(rename, "--redefine-syms=%s/fuzz/link/%s", paths_root(), table);
    process_add(rename, "--", object, copy, NULL);
    g_ptr_array_add(stage, rename);
}

static void add_rename(struct build *build, enum flavour flavour, const char *object,
                       const char *copy)
{
    if (has_points(build, flavour)) {
        add_renaming(build->stages[RENAMES_OF_POINTS], FLAGS_POINT_NAMES, object, copy);
        object = copy ? copy : object;
        copy = NULL;
    }
    add_renaming(build->stages[RENAMES], "substitutes.txt", object, copy);
}

static struct process *compile_for_traces(const struct build *build, enum stage stage,
                                          const char *compiler)
{
    struct process *compile = compile_subject(build, build->stages[stage], compiler);
    process_add(compile, "-g", "-fno-pie", "-fno-omit-frame-pointer", "-fno-optimize-sibling-calls",
                "-fasynchronous-unwind-tables", NULL);
    return compile;
}

static struct process *compile_flavour(const struct build *build, enum stage stage,
                                       enum flavour flavour, guint source)
{
    const struct target *target = build->target;
    bool is_for_all = has_points(build, flavour);
    struct process *compile =
        compile_for_traces(build, stage, is_for_all ? "clang" : recipes[flavour].compiler);
    if (flavour != FLAVOUR_COVERAGE)
        process_add(compile, SANITIZERS, NULL);
    if (!is_for_all)
        process_add_all(compile, recipes[flavour].compile);
    if (target_is_off(target, "undefined-behaviour"))
        process_add(compile, "-fno-sanitize=undefined", NULL);
    if (target->allows_misaligned_access)
        process_add(compile, "-fno-sanitize=alignment", NULL);
    add_user_flags(build, compile, source);
    /* The harness decides what becomes of undefined behaviour, and objcopy needs machine code. */
    process_add(compile, "-fno-sanitize-recover=all", "-fsanitize-recover=undefined", "-fno-common",
                "-fno-lto", NULL);
    if (is_for_all) {
        process_add_printf(compile, "@%s/fuzz/link/" FLAGS_POINTS, paths_root());
        process_add(compile, "-Xclang", "-disable-O0-optnone", NULL);
    }
    return compile;
}

/* Returns the file that gets the source's LLVM assembly, as the front end leaves it. */
static const char *plan_front_end(struct build *build, enum flavour flavour, guint source)
{
    g_autofree char *object = object_path(build->target, flavour, source);
    char *file = g_strconcat(object, ".ll", NULL);
    process_add(compile_flavour(build, FRONT_ENDS, flavour, source), "-g", "-fstandalone-debug",
                "-S", "-emit-llvm", "-Xclang", "-disable-llvm-passes",
                build->sources->pdata[source], "-o", file, NULL);
    g_ptr_array_add(build->unoptimised, file);
    return file;
}

static struct process *compile_source(struct build *build, enum stage stage, enum flavour flavour,
                                      guint source)
{
    struct process *compile = compile_flavour(build, stage, flavour, source);
    if (json_array_size(build->target->moves))
        process_add(compile, "-x", "ir", plan_front_end(build, flavour, source), NULL);
    else
        process_add(compile, build->sources->pdata[source], NULL);
    return compile;
}

/* Points go in before anything is optimised. So they are those of the source, and have the same
 * numbers in every program. The runner stays unoptimised, for the sake of their lines. */
static struct process *compile_with_points(struct build *build, enum flavour flavour, guint source)
{
    g_autofree char *file = points_path(build->target, source);
    if (build->stages[POINTS]->len == source)
        process_add(compile_source(build, POINTS, flavour, source), "-emit-llvm", "-S", "-o", file,
                    NULL);
    struct process *compile = compile_for_traces(build, COMPILES, recipes[flavour].compiler);
    process_add_all(compile, recipes[flavour].compile);
    process_add(compile, flavour == FLAVOUR_RUNNER ? "-O0" : "-O1", "-femulated-tls", "-x", "ir",
                file, NULL);
    return compile;
}

static void add_sources(struct build *build, struct process *link, enum flavour flavour)
{
    for (guint at = 0; at < build->sources->len; at++) {
        g_autofree char *object = object_path(build->target, flavour, at);
        process_add(has_points(build, flavour) ? compile_with_points(build, flavour, at)
                                               : compile_source(build, COMPILES, flavour, at),
                    "-c", "-o", object, NULL);
        add_rename(build, flavour, object, NULL);
        process_add(link, object, NULL);
    }
}

/* Ready-made code has its symbols renamed like the rest, or it could not be called `malloc`. */
static void add_flags(struct build *build, struct process *link, enum flavour flavour)
{
    const struct target *target = build->target;
    for (guint at = 0; target->flags[at]; at++) {
        g_autofree char *given = flags_ready_made(target->flags, at);
        g_autofree char *copy = copy_path(target, at);
        bool is_first = given && !build->stages[LINKS]->len;
        if (is_first && flags_is_bitcode(given)) {
            g_ptr_array_add(build->stages[COMPILES],
                            process_new(toolchain_program("clang"), "-w", bits_flag(build), "-x",
                                        "ir", "-c", given, "-o", copy, NULL));
            add_rename(build, flavour, copy, NULL);
        } else if (is_first) {
            add_rename(build, flavour, given, copy);
        }
        process_add(link, given ? copy : target->flags[at], NULL);
    }
}

void subject_plan_assembly(struct build *build)
{
    for (guint at = 0; at < build->sources->len; at++) {
        char *file = g_strdup_printf("%s/%u.ll", build->target->work, at);
        struct process *compile = compile_subject(build, build->stages[COMPILES], "clang");
        add_user_flags(build, compile, at);
        process_add(compile, "-w", "-S", "-emit-llvm", build->sources->pdata[at], "-o", file, NULL);
        g_ptr_array_add(build->assembly, file);
    }
}

static bool move_variables(const struct build *build)
{
    for (guint at = 0; at < build->unoptimised->len; at++)
        if (!misplace_apply(build->target, at % build->sources->len, build->unoptimised->pdata[at]))
            return false;
    return true;
}

/* At -O0 the front end forbids it for every function. */
static bool allow_inlining(const struct build *build)
{
    g_autoptr(GRegex) ban =
        g_regex_new("^(attributes #[^\"\n]*) noinline", G_REGEX_MULTILINE | G_REGEX_RAW, 0, NULL);
    for (guint at = 0; at < build->stages[POINTS]->len; at++) {
        g_autofree char *file = points_path(build->target, at);
        g_autofree char *before = NULL, *after = NULL;
        g_autoptr(GError) error = NULL;
        if (!g_file_get_contents(file, &before, NULL, &error) ||
            !(after = g_regex_replace(ban, before, -1, 0, "\\1", 0, &error)) ||
            !paths_overwrite(file, after, &error)) {
            run_error(build->target->run, "%s", error->message);
            return false;
        }
    }
    return true;
}

void subject_plan(struct build *build, struct process *link, enum flavour flavour)
{
    process_add_printf(link, "%s/fuzz/link/subject-start.ld", paths_root());
    add_sources(build, link, flavour);
    add_flags(build, link, flavour);
    process_add_printf(link, "%s/fuzz/link/subject-end.ld", paths_root());
}

void subject_plan_survey(struct build *build, guint source, const char *preprocessed)
{
    process_add(compile_flavour(build, FRONT_ENDS, FLAVOUR_RUNNER, source), "-E",
                build->sources->pdata[source], "-o", preprocessed, NULL);
    plan_front_end(build, FLAVOUR_RUNNER, source);
}

bool subject_edit(const struct build *build, enum stage ended)
{
    return ended == FRONT_ENDS ? move_variables(build) : ended != POINTS || allow_inlining(build);
}
