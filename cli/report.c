/* heapproof report: merges the results of earlier runs and renders them. */
#include "cli/commands.h"
#include "cli/run.h"
#include "reports/read.h"

int command_report(int argc, char **argv)
{
    const struct usage usage = {.operands = "DIR...", .summary = "Merges and renders results."};
    g_auto(Options) options = {0};
    if (!options_parse(&options, &usage, argc, argv))
        return STATUS_TROUBLE;
    json_auto_t *inputs = json_array();
    g_autofree char *problem = NULL;
    for (GStrv folder = options.operands; *folder && !problem; folder++)
        json_array_append_new(inputs, results_read(*folder, &problem));
    struct run *run = run_open(&options);
    if (!run)
        return STATUS_TROUBLE;
    if (problem)
        run_error(run, "%s", problem);
    EACH (input, inputs) {
        static const char *const lists[] = {"runs", "proofs", "campaigns", "findings"};
        for (size_t i = 0; i < G_N_ELEMENTS(lists); i++)
            json_array_extend(json_object_get(run->results, lists[i]),
                              json_object_get(input, lists[i]));
    }
    return run_close(run);
}
