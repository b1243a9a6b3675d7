#include "cli/fuzz/target.h"

#include <string.h>

#include "cli/paths.h"
#include "fuzz/protocol.h"

/* Emulation is about this much slower. */
#define EMULATED_HANG_SECONDS 4.0

const char *target_program_name(enum flavour flavour)
{
    static const char *const names[FLAVOUR_COUNT] = {[FLAVOUR_RUNNER] = "runner",
                                                     [FLAVOUR_LIBFUZZER] = "libfuzzer",
                                                     [FLAVOUR_AFL] = "afl",
                                                     [FLAVOUR_COVERAGE] = "coverage"};
    return names[flavour];
}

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
    g_autofree char *relative = g_build_filename(target->run->home, kind, target->file_name, NULL);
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

bool target_is_scheduled(const struct target *target)
{
    return target->dialect.classes & HP_SCHEDULES;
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
    g_autofree char *shrink = g_strdup_printf("%g", target->shrink_seconds);
    process_setenv(process, HP_ENV_SHRINK, target->shrink_seconds > 0 ? shrink : NULL);
    process_setenv(process, HP_ENV_HURRY, target->may_hurry ? "1" : NULL);
    process_setenv(process, HP_ENV_KNOWN, known);
    process_setenv(process, HP_ENV_OFF, target->off);
    process_setenv(process, HP_ENV_MEASURED, target->measured);
    process_setenv(process, HP_ENV_CONSTANTS, target->constants);
    process_setenv(process, "DEBUGINFOD_URLS", NULL);
}

struct process *target_process(const struct target *target, enum flavour flavour)
{
    g_autofree char *program = target_path(target, target_program_name(flavour));
    struct process *process =
        target->emulated ? process_new("qemu-i386", program, NULL) : process_new(program, NULL);
    target_set_environment(target, process);
    return process;
}

void target_forget_description(struct target *target)
{
    g_free(target->name);
    g_free(target->file_name);
    g_free(target->memory);
    g_free(target->all_off);
    g_free(target->measured);
    json_decref(target->checks);
    json_decref(target->unchecked);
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
    g_free(target->adapter_source);
    json_decref(target->uninstrumented);
    json_decref(target->unsanitized);
    json_decref(target->own_symbols);
    json_decref(target->known);
    json_decref(target->misplaced);
    json_decref(target->moves);
    target_forget_description(target);
    g_free(target);
}
