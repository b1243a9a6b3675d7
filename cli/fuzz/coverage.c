#include "cli/fuzz/coverage.h"

#include <string.h>

#include "cli/fuzz/build.h"
#include "cli/fuzz/runner.h"
#include "cli/fuzz/toolchain.h"

struct tally {
    json_int_t hit;
    json_int_t total;
};

static char *run_tool(const struct target *target, struct process *taken)
{
    g_autoptr(Process) process = taken;
    target_set_environment(target, process);
    process->errors_apart = true;
    process->directory = g_strdup(target->work);
    if (process_run(process))
        return g_strdup(process->output->str);
    g_autofree char *failure = process_failure(process);
    run_error(target->run, "measuring coverage failed: %s", failure);
    return NULL;
}

static char *export_lcov(struct target *target, const char *inputs)
{
    if (!toolchain_needs(target->run, "llvm-profdata", NULL) ||
        !toolchain_needs(target->run, "llvm-cov", "--version") ||
        !build_target(target, 1U << FLAVOUR_COVERAGE))
        return NULL;
    g_autoptr(Reply) reply = runner_call(target, FLAVOUR_COVERAGE, "cover", inputs, NULL);
    const char *merger = toolchain_program("llvm-profdata");
    const char *exporter = toolchain_program("llvm-cov");
    g_autofree char *done =
        reply ? run_tool(target, process_new(merger, "merge", "profile", "-o", "merged", NULL))
              : NULL;
    return done ? run_tool(target,
                           process_new(exporter, "export", "-format=lcov", "-instr-profile",
                                       "merged", target_program_name(FLAVOUR_COVERAGE), NULL))
                : NULL;
}

static json_t *tally_json(struct tally tally)
{
    return json_pack("{s:I, s:I}", "hit", tally.hit, "total", tally.total);
}

/* A record such as DA:LINE,COUNT or BRDA:LINE,BLOCK,BRANCH,COUNT. */
static bool count(struct tally *tally, const char *record)
{
    const char *comma = strrchr(record, ',');
    bool hit = comma && g_ascii_strtoull(comma + 1, NULL, 10) > 0;
    tally->total++;
    tally->hit += hit;
    return hit;
}

char *coverage_measure(struct target *target, const char *inputs, json_t *entry)
{
    g_autofree char *lcov = export_lcov(target, inputs);
    if (!lcov)
        return g_strdup("");
    g_autofree char *name = g_strdup_printf("coverage/%s.lcov", target->file_name);
    run_write_file(target->run, name, lcov, -1);
    struct tally lines = {0};
    struct tally branches = {0};
    json_t *missed = json_array();
    g_autofree char *file = NULL;
    for (char *rest = lcov; rest;) {
        const char *record = strsep(&rest, "\n");
        if (g_str_has_prefix(record, "SF:")) {
            g_free(file);
            file = target_source_name(target, record + strlen("SF:"));
        } else if (g_str_has_prefix(record, "BRDA:")) {
            count(&branches, record);
        } else if (file && g_str_has_prefix(record, "DA:") && !count(&lines, record)) {
            json_array_append_new(missed,
                                  json_pack("{s:o, s:I}", "file", results_text(file), "line",
                                            (json_int_t)g_ascii_strtoll(record + 3, NULL, 10)));
        }
    }
    json_object_set_new(entry, "coverage",
                        json_pack("{s:o, s:o, s:o}", "lines", tally_json(lines), "branches",
                                  tally_json(branches), "missed", missed));
    return g_strdup_printf(
        "; %lld of %lld lines, %lld of %lld branches%s", lines.hit, lines.total, branches.hit,
        branches.total,
        json_array_size(target->uninstrumented) ? ", of the instrumented code only" : "");
}
