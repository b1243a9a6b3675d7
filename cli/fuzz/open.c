#include "cli/fuzz/open.h"

#include <string.h>

#include "cli/fuzz/build.h"
#include "cli/fuzz/linked.h"
#include "cli/fuzz/operands.h"
#include "cli/fuzz/runner.h"
#include "cli/paths.h"
#include "cli/progress.h"

static bool read_options(struct target *target, const struct target_options *options)
{
    bool asks_32 = g_strv_contains((const char *const *)target->flags, "-m32");
    target->bits = options->bits ? options->bits : asks_32 ? 32 : 64;
    target->hang = options->hang;
    target->off = options->off ? g_strjoinv(",", options->off) : g_strdup("");
    if (target->bits != 32 && target->bits != 64)
        run_misuse(target->run, "--bits must be 32 or 64");
    else if (options->hang != 0 && !(options->hang >= 0.1 && options->hang <= 3600))
        run_misuse(target->run, "--hang must be from 0.1 to 3600 seconds");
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

static bool describe(struct target *target)
{
    g_autofree char *dialect = target_path(target, "dialect");
    g_clear_pointer(&target->measured, g_free);
    g_autoptr(Reply) reply = runner_call(target, FLAVOUR_RUNNER, "describe", dialect, NULL);
    if (!reply)
        return false;
    target_forget_description(target);
    target->name = g_strdup(reply_value(reply, "name"));
    target->file_name = safe_file_name(target->name);
    target->memory = g_strdup(reply_value(reply, "memory"));
    target->all_off = g_strjoin(",", target->off, reply_value(reply, "off"), NULL);
    GStrv measured = reply_last(reply, "measured");
    target->measured = g_strdup(measured[1]);
    target->static_reach = g_ascii_strtoull(measured[2], NULL, 10);
    target->static_capacity = g_ascii_strtoull(measured[3], NULL, 10);
    target->alignment = g_ascii_strtoull(reply_value(reply, "alignment"), NULL, 10);
    target->balances_locks = reply_last(reply, "balances-locks");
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

static void announce_misplaced(const struct target *target)
{
    g_autoptr(GString) names = g_string_new(NULL);
    EACH (name, target->misplaced)
        g_string_append_printf(names, "%s%s", names->len ? ", " : "", text_of(name));
    if (names->len)
        say("%s: note: placed at the least alignment that the type allows: %s (--off odd-arenas "
            "stops this)",
            target->name, names->str);
}

/* Only the built adapter can tell for sure, but a good guess saves a build. */
static bool looks_scheduled(const struct target *target)
{
    g_autofree char *own =
        g_strdup_printf("%s/fuzz/targets/%s_target.c", paths_root(), target->operands[0]);
    for (GStrv source = target->operands; *source && !target_is_off(target, "schedules");
         source++) {
        g_autofree char *text = NULL;
        if (g_file_get_contents(target->built_in ? own : *source, &text, NULL, NULL) &&
            strstr(text, "HP_THREAD_SAFE"))
            return true;
    }
    return false;
}

static bool build_and_describe(struct target *target, unsigned flavours)
{
    bool guess = target->has_points = looks_scheduled(target);
    bool checked_behaviour = !target_is_off(target, "undefined-behaviour");
    if (!build_target(target, flavours) || !choose_emulation(target) || !describe(target))
        return false;
    /* A heap for a smaller machine keeps pointers in headers that only that machine finds aligned. */
    target->allows_misaligned_access = target->alignment < (guint64)target->bits / 8;
    bool checks_less = checked_behaviour && (target->allows_misaligned_access ||
                                             target_is_off(target, "undefined-behaviour"));
    bool tries_odd_places = strcmp(target->memory, "static") == 0 && target->alignment > 1 &&
                            !target_is_off(target, "odd-arenas");
    target->has_points = target_is_scheduled(target);
    if (tries_odd_places && !build_choose_misplaced(target))
        return false;
    if (!checks_less && guess == target->has_points && !json_array_size(target->misplaced))
        return true;
    announce_misplaced(target);
    memset(target->built, 0, sizeof target->built);
    return build_target(target, flavours) && describe(target);
}

struct target *target_open(struct run *run, GStrv operands, GStrv flags,
                           const struct target_options *options, unsigned also)
{
    g_autoptr(Target) target = g_new0(struct target, 1);
    target->run = run;
    target->known = json_array();
    target->misplaced = json_array();
    target->moves = json_array();
    target->operands = g_strdupv(operands);
    target->flags = flags ? g_strdupv(flags) : g_new0(char *, 1);
    if (!operands_check(target) || !read_options(target, options))
        return NULL;
    g_autofree char *work = g_build_filename(run->out, ".work", NULL);
    target->work = g_canonicalize_filename(work, NULL);
    paths_remove(target->work);
    g_free(target_empty_folder(target, "known"));
    progress("building %s", operands[0]);
    if (!build_and_describe(target, also | 1U << FLAVOUR_RUNNER) || !linked_survey(target))
        return NULL;
    if (target->has_points && json_array_size(target->unsanitized)) {
        run_error(run,
                  "%s: calls cannot be interrupted without AddressSanitizer: take that flag "
                  "out, or use --off schedules",
                  target->name);
        return NULL;
    }
    return g_steal_pointer(&target);
}
