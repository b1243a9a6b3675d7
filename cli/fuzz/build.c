#include "cli/fuzz/build.h"

#include <string.h>

#include "cli/fuzz/amalgam.h"
#include "cli/fuzz/constants.h"
#include "cli/fuzz/flags.h"
#include "cli/fuzz/misplace.h"
#include "cli/fuzz/mistakes.h"
#include "cli/fuzz/objects.h"
#include "cli/paths.h"
#include "cli/progress.h"
#include "fuzz/link/map.h"

#define SANITIZERS "-fsanitize=address,undefined"
#define COMPILE_SECONDS 600

static const struct recipe {
    const char *compiler;
    const char *cxx_linker;
    const char *entry;
    const char *compile[4];
    const char *link[3];
} recipes[FLAVOUR_COUNT] = {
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

enum stage {
    FRONT_ENDS,
    POINTS,
    COMPILES,
    RENAMES_OF_POINTS,
    RENAMES,
    LINKS,
    STAGE_COUNT
};

struct build {
    struct target *target;
    GPtrArray *sources; /* of the allocator */
    GPtrArray *stages[STAGE_COUNT];
    GPtrArray *assembly;    /* files to read constants from */
    GPtrArray *unoptimised; /* files of the front ends: for each flavour, one for each source */
    guint done;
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

const char *build_source_of(const struct target *target, const char *object)
{
    for (guint at = 0; at < g_strv_length(target->operands); at++) {
        g_autofree char *own = object_path(target, FLAVOUR_RUNNER, at);
        if (strcmp(own, object) == 0)
            return target->operands[at];
    }
    return NULL;
}

char *build_given_name(const struct target *target, const char *file)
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

static const char *bits_flag(const struct build *build)
{
    return build->target->bits == 32 ? "-m32" : "-Qunused-arguments";
}

static void set_compiler_environment(const struct build *build, struct process *process)
{
    target_set_environment(build->target, process);
    process_setenv(process, "AFL_QUIET", "1");
    process_setenv(process, "AFL_DONT_OPTIMIZE", "1");
    /* The default pass of AFL++ 4.04 reads past its table of guards for some `select`s. */
    process_setenv(process, "AFL_LLVM_INSTRUMENT", "LLVMNATIVE");
    process_setenv(process, "LC_ALL", "C");
    process_setenv(process, "TMPDIR", build->target->work);
    process->limit = COMPILE_SECONDS;
}

static void add_harness_unit(struct build *build, struct process *link, const char *compiler,
                             const char *const *sources, const char *model)
{
    const char *command[] = {compiler,       "-std=c11", "-D_GNU_SOURCE",  "-O2",
                             "-fno-builtin", model,      bits_flag(build), NULL};
    g_autofree char *version = g_strconcat(run_tool_version(build->target->run, "clang"),
                                           run_tool_version(build->target->run, compiler), NULL);
    g_autofree char *object = objects_want(build->stages[COMPILES], command, version, sources);
    process_add(link, object, NULL);
}

static void add_harness_object(struct build *build, struct process *link, const char *compiler,
                               const char *source, const char *model)
{
    add_harness_unit(build, link, compiler, (const char *const[]){source, NULL}, model);
}

static void add_harness(struct build *build, struct process *link, const char *pattern,
                        const char *model)
{
    g_auto(GStrv) sources = paths_matching("%s", pattern);
    for (GStrv source = sources; *source; source++)
        if (!g_str_has_suffix(*source, "_main.c") && !strstr(*source, "/afl_"))
            add_harness_object(build, link, "clang", *source, model);
}

static struct process *compile_subject(const struct build *build, GPtrArray *stage,
                                       const char *compiler)
{
    struct process *process =
        process_new(compiler, "-O1", "-fno-builtin", "-Qunused-arguments", bits_flag(build), NULL);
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

static bool has_points(const struct build *build, enum flavour flavour)
{
    return build->target->has_points && flavour != FLAVOUR_COVERAGE;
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

static void add_subject(struct build *build, struct process *link, enum flavour flavour)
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
                            process_new("clang", "-w", bits_flag(build), "-x", "ir", "-c", given,
                                        "-o", copy, NULL));
            add_rename(build, flavour, copy, NULL);
        } else if (is_first) {
            add_rename(build, flavour, given, copy);
        }
        process_add(link, given ? copy : target->flags[at], NULL);
    }
}

static void plan_program(struct build *build, enum flavour flavour)
{
    const struct target *target = build->target;
    const struct recipe *recipe = &recipes[flavour];
    g_autofree char *program = target_path(target, target_program_name(flavour));
    struct process *link =
        process_new(target->has_cxx ? recipe->cxx_linker : recipe->compiler, "-no-pie",
                    "-Qunused-arguments", bits_flag(build), "-o", program, NULL);
    process_add_all(link, recipe->link);
    g_auto(GStrv) entries = paths_matching("%s", recipe->entry);
    for (GStrv entry = entries; *entry; entry++)
        add_harness_object(build, link, recipe->compiler, *entry, "-fno-pie");
    add_harness(build, link, "fuzz/link/*.c", "-fno-pie");
    add_harness(build, link, "fuzz/engines/*.c", "-fno-pie");
    add_harness(build, link, "fuzz/harness/host/*.c", "-fno-pie");
    if (has_points(build, flavour))
        add_harness(build, link, "fuzz/points/*.c", "-fno-pie");
    g_auto(GStrv) portable = amalgam_portable_sources();
    add_harness_unit(build, link, "clang", (const char *const *)portable, "-fno-pie");
    add_harness(build, link, "fuzz/script/*.c", "-fPIC");
    add_harness(build, link, "fuzz/search/*.c", "-fPIC");
    static const char *const own_folders[] = {"fuzz/targets", "models"};
    for (size_t at = 0; target->built_in && at < G_N_ELEMENTS(own_folders); at++) {
        g_autofree char *own = g_strdup_printf("%s/%s_*.c", own_folders[at], target->operands[0]);
        g_autofree char *shared = g_strdup_printf("%s/shared/*.c", own_folders[at]);
        add_harness(build, link, own, "-fno-pie");
        add_harness(build, link, shared, "-fno-pie");
    }
    process_add_printf(link, "%s/fuzz/link/subject-start.ld", paths_root());
    add_subject(build, link, flavour);
    add_flags(build, link, flavour);
    process_add_printf(link, "%s/fuzz/link/subject-end.ld", paths_root());
    /* The linker puts the program's path in the place of the %. A demangled name has spaces,
     * which in the map part one column from the next. */
    process_add(link, "-fuse-ld=bfd", "-Wl,-Map=%" HP_MAP_SUFFIX, "-Wl,--no-demangle", "-fno-lto",
                "-pthread", "-lm", NULL);
    g_ptr_array_add(build->stages[LINKS], link);
}

static void plan_afl_mutator(struct build *build)
{
    g_autofree char *library = target_path(build->target, BUILD_AFL_MUTATOR);
    struct process *link = process_new("clang", "-shared", "-o", library, NULL);
    add_harness_object(build, link, "clang", "fuzz/engines/afl_mutator.c", "-fPIC");
    add_harness(build, link, "fuzz/harness/host/sharing.c", "-fPIC");
    add_harness(build, link, "fuzz/script/*.c", "-fPIC");
    add_harness(build, link, "fuzz/search/*.c", "-fPIC");
    g_ptr_array_add(build->stages[LINKS], link);
}

static void plan_assembly(struct build *build)
{
    for (guint at = 0; at < build->sources->len; at++) {
        char *file = g_strdup_printf("%s/%u.ll", build->target->work, at);
        struct process *compile = compile_subject(build, build->stages[COMPILES], "clang");
        add_user_flags(build, compile, at);
        process_add(compile, "-w", "-S", "-emit-llvm", build->sources->pdata[at], "-o", file, NULL);
        g_ptr_array_add(build->assembly, file);
    }
}

static bool watch_stage(struct process *ended, void *data)
{
    struct build *build = data;
    build->done += ended != NULL;
    guint total = 0;
    for (enum stage stage = 0; stage < STAGE_COUNT; stage++)
        total += build->stages[stage]->len;
    progress("building %s: %u of %u files", build->target->operands[0], build->done, total);
    return !ended || (ended->status == 0 && objects_publish(ended));
}

static bool run_stage(struct build *build, GPtrArray *stage)
{
    for (guint at = 0; at < stage->len; at++)
        set_compiler_environment(build, stage->pdata[at]);
    process_run_pool(stage, g_get_num_processors(), watch_stage, build);
    bool complete = !process_interrupted();
    for (guint at = 0; at < stage->len; at++) {
        const struct process *process = stage->pdata[at];
        if (process->ended && !process->stopped && process->status != 0) {
            mistakes_explain(build->target, process);
            return false;
        }
        complete = complete && process->ended && process->status == 0;
    }
    if (!complete)
        run_error(build->target->run, "the build did not finish");
    return complete;
}

static bool has_tools(const struct target *target, unsigned flavours)
{
    struct run *run = target->run;
    if (!run_needs_tool(run, "clang", "clang", "--version") ||
        !run_needs_tool(run, "objcopy", "binutils", "--version"))
        return false;
    if (!(flavours & 1U << FLAVOUR_AFL))
        return true;
    if (target->bits == 32) {
        run_misuse(run, "Debian's AFL++ has no 32-bit run-time: use --engine libfuzzer");
        return false;
    }
    return run_needs_tool(run, "afl-clang-fast", "afl++", "--version") &&
           run_needs_tool(run, "afl-fuzz", "afl++", NULL);
}

static GPtrArray *list_sources(const struct target *target)
{
    GPtrArray *sources = g_ptr_array_new_with_free_func(g_free);
    g_auto(GStrv) names = target->built_in ? paths_matching("alloc/%s_*.c", target->operands[0])
                                           : g_strdupv(target->operands);
    for (GStrv name = names; *name; name++) {
        /* A compiler would take these for an option, or for a file of options. */
        const char *folder = target->built_in ? paths_root() : strchr("-@", **name) ? "." : "";
        g_ptr_array_add(sources, g_build_filename(folder, *name, NULL));
    }
    return sources;
}

static struct build start_build(struct target *target)
{
    struct build build = {.target = target,
                          .sources = list_sources(target),
                          .assembly = g_ptr_array_new_with_free_func(g_free),
                          .unoptimised = g_ptr_array_new_with_free_func(g_free)};
    for (enum stage stage = 0; stage < STAGE_COUNT; stage++)
        build.stages[stage] = process_pool_new();
    return build;
}

static void end_build(struct build *build)
{
    g_ptr_array_unref(build->sources);
    for (enum stage stage = 0; stage < STAGE_COUNT; stage++)
        g_ptr_array_unref(build->stages[stage]);
    g_ptr_array_unref(build->assembly);
    g_ptr_array_unref(build->unoptimised);
}

typedef struct build Build;
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Build, end_build)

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

bool build_choose_misplaced(struct target *target)
{
    g_auto(Build) build = start_build(target);
    g_autoptr(GPtrArray) preprocessed = g_ptr_array_new_with_free_func(g_free);
    for (guint at = 0; at < build.sources->len; at++) {
        char *file = g_strdup_printf("%s/%u.i", target->work, at);
        g_ptr_array_add(preprocessed, file);
        process_add(compile_flavour(&build, FRONT_ENDS, FLAVOUR_RUNNER, at), "-E",
                    build.sources->pdata[at], "-o", file, NULL);
        plan_front_end(&build, FLAVOUR_RUNNER, at);
    }
    return run_stage(&build, build.stages[FRONT_ENDS]) &&
           misplace_choose(target, build.unoptimised, preprocessed);
}

bool build_target(struct target *target, unsigned flavours)
{
    if (!has_tools(target, flavours))
        return false;
    g_auto(Build) build = start_build(target);
    for (enum flavour flavour = 0; flavour < FLAVOUR_COUNT; flavour++) {
        if (!(flavours & 1U << flavour) || target->built[flavour])
            continue;
        target->built[flavour] = true;
        plan_program(&build, flavour);
        if (flavour == FLAVOUR_AFL)
            plan_afl_mutator(&build);
    }
    if (!target->constants && (flavours & (1U << FLAVOUR_LIBFUZZER | 1U << FLAVOUR_AFL)))
        plan_assembly(&build);
    for (enum stage stage = 0; stage < STAGE_COUNT; stage++)
        if (!run_stage(&build, build.stages[stage]) ||
            (stage == FRONT_ENDS && !move_variables(&build)) ||
            (stage == POINTS && !allow_inlining(&build)))
            return false;
    if (build.assembly->len)
        target->constants = constants_in(build.assembly);
    return true;
}
