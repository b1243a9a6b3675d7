#include "cli/prove/proof.h"

#include "cli/paths.h"

struct proof *proof_new(const char *allocator, const char *machine)
{
    struct proof *proof = g_new0(struct proof, 1);
    proof->allocator = allocator;
    proof->machine = machine;
    g_auto(GStrv) code = paths_matching("alloc/%s_*.c", allocator);
    g_autofree char *client = g_strdup_printf("proofs/%s_client.c", allocator);
    g_autoptr(GStrvBuilder) sources = g_strv_builder_new();
    g_strv_builder_addv(sources, (const char **)code);
    g_strv_builder_add(sources, client);
    proof->sources = g_strv_builder_end(sources);
    proof->clauses = json_array();
    proof->entry = json_pack("{s:o, s:s, s:s, s:o, s:{}, s:[], s:[], s:[]}", "allocator",
                             results_text(allocator), "machine", machine, "status", "incomplete",
                             "sources", results_texts((const char *const *)proof->sources),
                             "properties", "problems", "trusted", "functions");
    return proof;
}

void proof_free(void *data)
{
    struct proof *proof = data;
    g_strfreev(proof->sources);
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

bool settings_select(const struct prove_settings *settings, const char *function)
{
    return !settings->functions ||
           g_strv_contains((const char *const *)settings->functions, function);
}

bool settings_are_partial(const struct prove_settings *settings)
{
    return settings->functions || settings->goal;
}
