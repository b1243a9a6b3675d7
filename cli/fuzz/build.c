#include "cli/fuzz/build.h"

#include <string.h>

#include "cli/fuzz/amalgam.h"
#include "cli/fuzz/constants.h"
#include "cli/fuzz/misplace.h"
#include "cli/fuzz/mistakes.h"
#include "cli/fuzz/objects.h"
#include "cli/fuzz/subject.h"
#include "cli/fuzz/toolchain.h"
#include "cli/paths.h"
#include "cli/progress.h"
#include "fuzz/link/map.h"

#define COMPILE_SECONDS 600

static void set_compiler_environment(const struct build *build, struct process *process)
{
    target_set_environment(build->target, process);
    toolchain_set_environment(process);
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

static void plan_program(struct build *build, enum flavour flavour)
{
    const struct target *target = build->target;
    const struct recipe *recipe = &recipes[flavour];
    g_autofree char *program = target_path(target, target_program_name(flavour));
    struct process *link =
        process_new(toolchain_program(target->has_cxx ? recipe->cxx_linker : recipe->compiler),
                    "-no-pie", "-Qunused-arguments", bits_flag(build), "-o", program, NULL);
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
    subject_plan(build, link, flavour);
    /* The linker puts the program's path in the place of the %. A demangled name has spaces,
     * which in the map part one column from the next. */
    process_add(link, "-fuse-ld=bfd", "-Wl,-Map=%" HP_MAP_SUFFIX, "-Wl,--no-demangle", "-fno-lto",
                "-pthread", "-lm", NULL);
    g_ptr_array_add(build->stages[LINKS], link);
}

static void plan_afl_mutator(struct build *build)
{
    g_autofree char *library = target_path(build->target, BUILD_AFL_MUTATOR);
    struct process *link = process_new(toolchain_program("clang"), "-shared", "-o", library, NULL);
    add_harness_object(build, link, "clang", "fuzz/engines/afl_mutator.c", "-fPIC");
    add_harness(build, link, "fuzz/harness/host/sharing.c", "-fPIC");
    add_harness(build, link, "fuzz/script/*.c", "-fPIC");
    add_harness(build, link, "fuzz/search/*.c", "-fPIC");
    g_ptr_array_add(build->stages[LINKS], link);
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
    if (!toolchain_needs_clang(run) || !run_needs_tool(run, "objcopy", "binutils", "--version"))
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

bool build_choose_misplaced(struct target *target)
{
    g_auto(Build) build = start_build(target);
    g_autoptr(GPtrArray) preprocessed = g_ptr_array_new_with_free_func(g_free);
    for (guint at = 0; at < build.sources->len; at++) {
        char *file = g_strdup_printf("%s/%u.i", target->work, at);
        g_ptr_array_add(preprocessed, file);
        subject_plan_survey(&build, at, file);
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
        subject_plan_assembly(&build);
    for (enum stage stage = 0; stage < STAGE_COUNT; stage++)
        if (!run_stage(&build, build.stages[stage]) || !subject_edit(&build, stage))
            return false;
    if (build.assembly->len)
        target->constants = constants_in(build.assembly);
    return true;
}
