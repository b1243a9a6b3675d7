#include "cli/fuzz/target.h"

#include <string.h>

#include "cli/allocators.h"
#include "cli/fuzz/build.h"
#include "cli/fuzz/runner.h"
#include "cli/paths.h"
#include "cli/progress.h"
#include "fuzz/protocol.h"

/* Emulation is about this much slower. */
#define EMULATED_HANG_SECONDS 4.0

char *target_path(const struct target *target, const char *name)
{
    return g_build_filename(target->work, name, NULL);
}

char *target_empty_folder(const struct target *target, const char *name)
{
    char *folder = target_path(target, name);
    paths_remove(folder);
    g_mkdir_with_parents(folder, 0777);
    return folder;
}

char *target_out_folder(const struct target *target, const char *kind)
{
    g_autofree char *relative = g_build_filename(target->run->out, kind, target->file_name, NULL);
    g_mkdir_with_parents(relative, 0777);
    return g_canonicalize_filename(relative, NULL);
}

char *target_source_name(const struct target *target, const char *path)
{
    g_autofree char *here = target->built_in ? g_strdup(paths_root()) : g_get_current_dir();
    g_autofree char *file = g_canonicalize_filename(path, NULL);
    bool is_below = g_str_has_prefix(file, here) && file[strlen(here)] == '/';
    return g_strdup(is_below ? file + strlen(here) + 1 : file);
}

bool target_is_off(const struct target *target, const char *name)
{
    g_auto(GStrv) names =
        g_strsplit_set(target->all_off ? target->all_off : target->off, HP_LIST_SEPARATORS, 0);
    return g_strv_contains((const char *const *)names, name);
}

bool target_checks(const struct target *target, const char *rule)
{
    EACH (check, target->checks)
        if (text_is(check, "rule", rule))
            return true;
    return false;
}

void target_set_environment(const struct target *target, struct process *process)
{
    g_auto(GStrv) names = g_listenv();
    for (GStrv name = names; *name; name++)
        if (g_str_has_prefix(*name, "AFL_") || g_str_has_prefix(*name, "HEAPPROOF_") ||
            g_str_has_suffix(*name, "SAN_OPTIONS"))
            process_setenv(process, *name, NULL);
    double usual = target->emulated ? EMULATED_HANG_SECONDS : HP_DEFAULT_HANG_SECONDS;
    g_autofree char *hang = g_strdup_printf("%g", target->hang > 0 ? target->hang : usual);
    g_autofree char *known = target_path(target, "known");
    process_setenv(process, HP_ENV_HANG, hang);
    process_setenv(process, HP_ENV_KNOWN, known);
    process_setenv(process, HP_ENV_OFF, target->off);
    process_setenv(process, HP_ENV_CONSTANTS, target->constants);
    process_setenv(process, "DEBUGINFOD_URLS", NULL);
}

struct process *target_process(const struct target *target, enum flavour flavour)
{
    g_autofree char *program = target_path(target, build_program_name(flavour));
    struct process *process =
        target->emulated ? process_new("qemu-i386", program, NULL) : process_new(program, NULL);
    target_set_environment(target, process);
    return process;
}

static bool check_operands(struct target *target)
{
    GStrv operands = target->operands;
    if (!operands[0]) {
        run_error(target->run, "no TARGET: name a built-in allocator, or C source files");
        return false;
    }
    target->built_in = !operands[1] && allocators_has(operands[0]);
    for (; !target->built_in && *operands; operands++) {
        bool is_source = g_str_has_suffix(*operands, ".c");
        if (is_source && g_file_test(*operands, G_FILE_TEST_IS_REGULAR))
            continue;
        run_error(target->run,
                  is_source ? "%s: no such file"
                            : "'%s' is no C source file, nor a built-in allocator named alone; "
                              "compiler flags and libraries go after --",
                  *operands);
        return false;
    }
    return true;
}

static bool read_options(struct target *target, const struct target_options *options)
{
    bool asks_32 = g_strv_contains((const char *const *)target->flags, "-m32");
    target->bits = options->bits ? options->bits : asks_32 ? 32 : 64;
    target->hang = options->hang;
    target->off = options->off ? g_strjoinv(",", options->off) : g_strdup("");
    if (target->bits != 32 && target->bits != 64)
        run_error(target->run, "--bits must be 32 or 64");
    else if (options->hang != 0 && !(options->hang >= 0.1 && options->hang <= 3600))
        run_error(target->run, "--hang must be from 0.1 to 3600 seconds");
    else
        return true;
    return false;
}

static bool read_dialect(struct target *target, const char *path)
{
    g_autofree char *bytes = NULL;
    gsize length = 0;
    if (!g_file_get_contents(path, &bytes, &length, NULL) || length != sizeof target->dialect) {
        run_error(target->run, "the harness under %s is not of this release", paths_root());
        return false;
    }
    memcpy(&target->dialect, bytes, length);
    return true;
}

static char *safe_file_name(const char *name)
{
    char *safe = g_strndup(name, 40);
    return g_strcanon(safe, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_-", '_');
}

static void forget_description(struct target *target)
{
    g_free(target->name);
    g_free(target->file_name);
    g_free(target->memory);
    g_free(target->all_off);
    json_decref(target->checks);
    json_decref(target->unchecked);
}

/* Sets *alignment to the adapter's. */
static bool describe(struct target *target, guint64 *alignment)
{
    g_autofree char *dialect = target_path(target, "dialect");
    g_autoptr(Reply) reply = runner_call(target, FLAVOUR_RUNNER, "describe", dialect, NULL);
    if (!reply)
        return false;
    forget_description(target);
    target->name = g_strdup(reply_value(reply, "name"));
    target->file_name = safe_file_name(target->name);
    target->memory = g_strdup(reply_value(reply, "memory"));
    target->all_off = g_strjoin(",", target->off, reply_value(reply, "off"), NULL);
    target->static_bytes = g_ascii_strtoull(reply_value(reply, "static-bytes"), NULL, 10);
    *alignment = g_ascii_strtoull(reply_value(reply, "alignment"), NULL, 10);
    target->checks = json_array();
    EACH_RECORD (record, reply, "check")
        json_array_append_new(target->checks,
                              json_pack("{s:s, s:s}", "rule", record[1], "property", record[2]));
    target->unchecked = json_array();
    EACH_RECORD (record, reply, "unchecked")
        json_array_append_new(target->unchecked, json_string(record[1]));
    return read_dialect(target, dialect);
}

/* 32-bit programs need a kernel that runs them, or else an emulator. */
static bool choose_emulation(struct target *target)
{
    if (target->bits == 64)
        return true;
    g_autoptr(Process) probe = target_process(target, FLAVOUR_RUNNER);
    probe->limit = 30;
    process_run(probe);
    target->emulated = !strstr(probe->output->str, "heapproof command");
    return !target->emulated || run_needs_tool(target->run, "qemu-i386", "qemu-user", "--version");
}

static bool build_and_describe(struct target *target, unsigned flavours)
{
    guint64 alignment = 0;
    bool checked_behaviour = !target_is_off(target, "undefined-behaviour");
    if (!build_target(target, flavours) || !choose_emulation(target) ||
        !describe(target, &alignment))
        return false;
    /* A heap for a smaller machine keeps pointers in headers that only that machine finds aligned. */
    target->allows_misaligned_access = alignment < (guint64)target->bits / 8;
    if (checked_behaviour &&
        (target->allows_misaligned_access || target_is_off(target, "undefined-behaviour"))) {
        memset(target->built, 0, sizeof target->built);
        return build_target(target, flavours) && describe(target, &alignment);
    }
    return true;
}

struct target *target_open(struct run *run, GStrv operands, GStrv flags,
                           const struct target_options *options, unsigned also)
{
    g_autoptr(Target) target = g_new0(struct target, 1);
    target->run = run;
    target->operands = g_strdupv(operands);
    target->flags = flags ? g_strdupv(flags) : g_new0(char *, 1);
    if (!check_operands(target) || !read_options(target, options))
        return NULL;
    g_autofree char *work = g_build_filename(run->out, ".work", NULL);
    target->work = g_canonicalize_filename(work, NULL);
    paths_remove(target->work);
    g_free(target_empty_folder(target, "known"));
    progress("building %s", operands[0]);
    if (!build_and_describe(target, also | 1U << FLAVOUR_RUNNER))
        return NULL;
    return g_steal_pointer(&target);
}

void target_free(struct target *target)
{
    if (target->work)
        paths_remove(target->work);
    g_strfreev(target->operands);
    g_strfreev(target->flags);
    g_free(target->off);
    g_free(target->work);
    g_free(target->constants);
    forget_description(target);
    g_free(target);
}
