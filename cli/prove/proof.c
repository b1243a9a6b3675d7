#include "cli/prove/proof.h"

#include <string.h>

struct proof *proof_new(const struct subject *subject, const char *machine)
{
    struct proof *proof = g_new0(struct proof, 1);
    proof->subject = subject;
    proof->machine = machine;
    proof->clauses = json_array();
    GStrv sources = subject->own ? subject->operands : subject->parsed;
    proof->entry = json_pack("{s:o, s:s, s:s, s:o, s:{}, s:[], s:[], s:[]}", "allocator",
                             results_text(subject->name), "machine", machine, "status",
                             "incomplete", "sources", results_texts((const char *const *)sources),
                             "properties", "problems", "trusted", "functions");
    if (subject->own)
        json_object_set_new(proof->entry, "flags",
                            results_texts((const char *const *)subject->passed));
    return proof;
}

void proof_free(void *data)
{
    struct proof *proof = data;
    g_free(proof->parsed);
    json_decref(proof->survey);
    if (proof->outline)
        g_ptr_array_unref(proof->outline);
    json_decref(proof->clauses);
    json_decref(proof->entry);
    g_free(proof);
}

json_t *proof_problem(struct proof *proof, const char *rule, const json_t *place,
                      const char *function, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    json_t *problem =
        json_pack("{s:s, s:s, s:I, s:o, s:o}", "rule", rule, "file", text_at(place, "file"), "line",
                  integer_at(place, "line"), "function", results_text(function), "message",
                  results_text(message));
    json_array_append_new(json_object_get(proof->entry, "problems"), problem);
    return problem;
}

const json_t *proof_function(const struct proof *proof, const char *name)
{
    EACH_AT (function, proof->survey, "functions")
        if (text_is(function, "name", name))
            return function;
    return NULL;
}

bool proof_tool_ran(const struct prover *prover, const struct proof *proof, const char *tool,
                    const struct process *process)
{
    if (process->status == 0)
        return true;
    g_autofree char *outcome = process_outcome(process);
    if (!process_interrupted())
        run_error(prover->run, "%s: %s %s on the sources:\n%s", proof->subject->name, tool, outcome,
                  (process->errors_apart ? process->errors : process->output)->str);
    return false;
}

void proof_shorten_paths(struct proof *proof)
{
    static const char *const lists[] = {"problems", "trusted", "functions"};
    g_autofree char *folder = g_get_current_dir();
    g_autofree char *here = g_strconcat(folder, "/", NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(lists); i++)
        EACH_AT (item, proof->entry, lists[i])
            if (g_str_has_prefix(text_at(item, "file"), here))
                json_object_set_new(item, "file",
                                    results_text(text_at(item, "file") + strlen(here)));
}

bool settings_select(const struct prove_settings *settings, const char *function)
{
    return !settings->functions ||
           g_strv_contains((const char *const *)settings->functions, function);
}

bool settings_are_partial(const struct prove_settings *settings)
{
    return settings->functions || settings->goal;
}

bool settings_want_smoke(const struct prove_settings *settings)
{
    return settings->full || settings->smoke;
}
