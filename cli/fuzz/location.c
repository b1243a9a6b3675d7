#include "cli/fuzz/location.h"

#include <string.h>

#include "cli/fuzz/build.h"
#include "cli/paths.h"

json_t *location_of(const struct target *target, const char *site, char **outer_function)
{
    if (strcmp(site, "0x0") == 0)
        return NULL;
    g_autofree char *runner = target_path(target, build_program_name(FLAVOUR_RUNNER));
    g_autoptr(Process) process =
        process_new("llvm-symbolizer", "--output-style=JSON", "--obj", runner, site, NULL);
    target_set_environment(target, process);
    process->drop_errors = true;
    process->limit = 60;
    json_auto_t *answer = process_run(process) ? json_loads(process->output->str, 0, NULL) : NULL;
    json_t *frames = json_object_get(json_array_get(answer, 0), "Symbol");
    json_t *innermost = NULL;
    EACH (frame, frames) {
        innermost = innermost ? innermost : frame;
        g_free(*outer_function);
        *outer_function = g_strdup(text_at(frame, "FunctionName"));
    }
    if (!*text_at(innermost, "FileName"))
        return NULL;
    g_autofree char *file = target_source_name(target, text_at(innermost, "FileName"));
    return json_pack("{s:o, s:I, s:o}", "file", results_text(file), "line",
                     integer_at(innermost, "Line"), "function",
                     results_text(text_at(innermost, "FunctionName")));
}

json_t *location_of_entry(const struct target *target, const char *address)
{
    if (target->built_in) { /* its adapter is ours, and the fault is not there */
        g_auto(GStrv) sources = paths_matching("alloc/%s_*.c", target->operands[0]);
        return json_pack("{s:s}", "file", sources[0]);
    }
    g_autofree char *function = NULL;
    return location_of(target, address, &function);
}
