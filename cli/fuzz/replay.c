/* heapproof replay: runs scripts, with no engine. */
#include "cli/fuzz/replay.h"

#include <string.h>

#include "cli/commands.h"
#include "cli/fuzz/coverage.h"
#include "cli/fuzz/finding.h"
#include "cli/fuzz/trace.h"
#include "cli/progress.h"

struct request {
    struct target_options target;
    GStrv scripts;
    struct replay_options options;
};

static void record_finding(const struct target *target, const struct reply *reply, bool shrink)
{
    const char *input = reply_value(reply, "input");
    g_autofree char *script = target_path(target, "shrunk.hps");
    g_autoptr(Reply) shrunk = shrink ? finding_shrink(target, input, script) : NULL;
    say("%s fails:", input);
    if (shrunk && reply_last(shrunk, "finding"))
        finding_record(target, shrunk, script, "replay", false);
    else
        finding_record(target, reply, input, "replay", false);
}

static const char *judge(const struct target *target, const struct reply *reply, const char *path,
                         bool shrink)
{
    GStrv fields = reply_last(reply, "finding");
    if (fields && strcmp(fields[FINDING_STANDING], "off") != 0) {
        record_finding(target, reply, shrink);
        return "failed";
    }
    if (fields)
        run_error(target->run, "%s: step %s breaks `%s`, which is off, but nothing can follow that",
                  reply_value(reply, "input"), fields[FINDING_STEP], fields[FINDING_RULE]);
    else if (reply->counters.inputs == reply->counters.abandoned)
        run_error(target->run, "%s: the folder holds no script that runs to its end", path);
    else
        return "passed";
    return "incomplete";
}

bool replay_path(struct target *target, const char *path, struct replay_options options)
{
    double start = clock_seconds();
    g_autoptr(Reply) reply =
        runner_call(target, FLAVOUR_RUNNER, options.trace ? "trace" : "run", path, NULL);
    if (!reply)
        return false;
    double seconds = clock_seconds() - start;
    const struct hp_counters *counters = &reply->counters;
    if (options.trace) {
        json_auto_t *steps = finding_steps(reply);
        trace_draw(steps);
    }
    /* A corpus is full of steps that do not apply; in a script they are worth a word each. */
    if (!g_file_test(path, G_FILE_TEST_IS_DIR))
        reply_say_notes(reply);
    const char *status = judge(target, reply, path, options.shrink);
    bool passed = strcmp(status, "passed") == 0;
    json_t *entry = counters_to_json(target, counters);
    json_object_update_new(entry, json_pack("{s:s, s:s, s:s, s:o, s:f}", "kind", "replay", "engine",
                                            "replay", "status", status, "script",
                                            results_text(path), "seconds", seconds));
    json_array_append_new(target->run->campaigns, entry);
    g_autofree char *covered =
        options.coverage && passed ? coverage_measure(target, path, entry) : g_strdup("");
    say("%s, %s: %s: %" G_GUINT64_FORMAT " steps, %" G_GUINT64_FORMAT " served, %" G_GUINT64_FORMAT
        " refused, %" G_GUINT64_FORMAT " skipped%s",
        target->name, path, status, counters->steps, counters->served, counters->refused,
        counters->skipped, covered);
    return passed;
}

/* `--script` with a wildcard leaves all scripts but the first among the operands. */
static void gather_scripts(struct request *request, GStrv operands)
{
    if (!request->scripts)
        return;
    guint count = g_strv_length(request->scripts), kept = 0;
    request->scripts = g_renew(char *, request->scripts, count + g_strv_length(operands) + 1);
    for (GStrv operand = operands; *operand; operand++)
        *(g_str_has_suffix(*operand, ".hps") ? &request->scripts[count++] : &operands[kept++]) =
            *operand;
    request->scripts[count] = operands[kept] = NULL;
}

static bool is_well_asked(const struct request *request)
{
    if (!request->scripts)
        complain("replay needs --script FILE");
    for (GStrv path = request->scripts; path && *path && request->options.trace; path++) {
        if (g_file_test(*path, G_FILE_TEST_IS_DIR)) {
            complain("--trace needs one script at a time, and %s is a folder", *path);
            return false;
        }
    }
    return request->scripts;
}

int command_replay(int argc, char **argv)
{
    struct request request = {0};
    const GOptionEntry entries[] = {
        {"script", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &request.scripts,
         "A script, an engine input or a folder of them; may be repeated", "FILE"},
        {"trace", 0, 0, G_OPTION_ARG_NONE, &request.options.trace, "Draw the heap after each step",
         NULL},
        {"shrink", 0, 0, G_OPTION_ARG_NONE, &request.options.shrink, "Shrink a script that fails",
         NULL},
        {"coverage", 0, 0, G_OPTION_ARG_NONE, &request.options.coverage,
         "Measure the lines and branches reached", NULL},
        TARGET_OPTION_ENTRIES(request.target),
        {0}};
    const struct usage usage = {.operands = "TARGET --script FILE [-- CFLAGS...]",
                                .summary = "Runs scripts on a target, with every check.",
                                .entries = entries,
                                .takes_passed = true};
    g_auto(Options) options = {0};
    struct run *run = NULL;
    if (options_parse(&options, &usage, argc, argv) && is_well_asked(&request))
        run = run_open(&options);
    if (run) {
        gather_scripts(&request, options.operands);
        g_autoptr(Target) target =
            target_open(run, options.operands, options.passed, &request.target, 0);
        for (GStrv path = request.scripts; target && *path && !process_interrupted(); path++)
            replay_path(target, *path, request.options);
    }
    g_strfreev(request.scripts);
    g_strfreev(request.target.off);
    return run ? run_close(run) : STATUS_TROUBLE;
}
