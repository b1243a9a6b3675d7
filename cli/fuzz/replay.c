/* heapproof replay: runs scripts, with no engine. */
#include "cli/fuzz/replay.h"

#include <stdlib.h>
#include <string.h>

#include "cli/commands.h"
#include "cli/fuzz/announce.h"
#include "cli/fuzz/coverage.h"
#include "cli/fuzz/finding.h"
#include "cli/fuzz/known.h"
#include "cli/fuzz/moments.h"
#include "cli/fuzz/open.h"
#include "cli/fuzz/trace.h"
#include "cli/fuzz/verdicts.h"
#include "cli/progress.h"

struct request {
    struct target_options target;
    GStrv scripts;
    gboolean every_step;
    struct replay_options options;
};

struct replay {
    struct target *target;
    const char *path;
    struct replay_options options;
    double start;
};

/* Returns whether scripts go on past it, to what else they have to show. */
static bool record_finding(const struct replay *replay, const char *input)
{
    const struct target *target = replay->target;
    struct origin origin = {"replay", false, clock_seconds() - replay->start};
    g_autofree char *script = target_path(target, "shrunk.hps");
    g_autoptr(Reply) reply = runner_call(target, FLAVOUR_RUNNER, "run", input, NULL);
    GStrv fields = reply ? reply_last(reply, "finding") : NULL;
    if (reply && !fields)
        run_error(target->run, "%s failed once, and not when it was run again", input);
    if (!fields || strcmp(fields[FINDING_STANDING], "new") != 0)
        return false;
    g_autoptr(Reply) shrunk = replay->options.shrink ? finding_shrink(target, input, script) : NULL;
    json_t *finding = shrunk && reply_last(shrunk, "finding")
                          ? finding_record(target, shrunk, script, origin)
                          : finding_record(target, reply, input, origin);
    return json_array_size(target->known) < HP_MOST_KNOWN && known_ignore(target, input, finding) &&
           reply_last(reply, "passable");
}

/* Records one script's finding for each fault. Returns whether the verdicts have to be given anew. */
static bool record_findings(const struct replay *replay, const struct reply *reply)
{
    g_autoptr(GHashTable) faults = g_hash_table_new(g_str_hash, g_str_equal);
    const char *input = NULL;
    bool again = false;
    EACH_RECORD (record, reply, NULL) {
        if (strcmp(record[0], "input") == 0)
            input = record[1];
        if (strcmp(record[0], "verdict") == 0 && strcmp(record[1], "new") == 0 &&
            g_hash_table_add(faults, record[4]) && !process_interrupted())
            again |= record_finding(replay, input);
    }
    return again;
}

static struct reply *judge(const struct replay *replay)
{
    for (;;) {
        g_autoptr(Reply) reply =
            runner_call(replay->target, FLAVOUR_RUNNER, "judge", replay->path, NULL);
        if (!reply || !record_findings(replay, reply))
            return g_steal_pointer(&reply);
    }
}

static void draw(const struct replay *replay)
{
    g_autoptr(Reply) reply =
        runner_call(replay->target, FLAVOUR_RUNNER, "trace", replay->path, NULL);
    json_auto_t *steps = reply ? moments_of(replay->target, reply, true) : NULL;
    if (json_array_size(steps))
        trace_draw(steps);
}

static const char *conclude(const struct replay *replay, const struct reply *reply, json_t *entry)
{
    struct run *run = replay->target->run;
    bool is_folder = g_file_test(replay->path, G_FILE_TEST_IS_DIR);
    struct verdicts verdicts = verdicts_give(run, reply, is_folder);
    json_object_set_new(entry, "scripts", verdicts.listed);
    if (!is_folder)
        json_object_del(entry, "scripts");
    if (verdicts.failed)
        return "failed";
    if (!verdicts.incomplete && !verdicts.passed)
        run_error(run, "%s: the folder holds no script that runs to its end", replay->path);
    return verdicts.incomplete || !verdicts.passed ? "incomplete" : "passed";
}

bool replay_path(struct target *target, const char *path, struct replay_options options)
{
    struct replay replay = {target, path, options, clock_seconds()};
    g_autoptr(Reply) reply = judge(&replay);
    if (!reply)
        return false;
    double seconds = clock_seconds() - replay.start;
    const struct hp_counters *counters = &reply->counters;
    /* A corpus is full of steps that do not apply; in a script they are worth a word each. */
    if (options.trace)
        draw(&replay);
    else if (!g_file_test(path, G_FILE_TEST_IS_DIR))
        reply_say_notes(reply);
    json_auto_t *entry = counters_to_json(target, counters);
    const char *status = conclude(&replay, reply, entry);
    bool passed = strcmp(status, "passed") == 0;
    if (!counters->inputs && !passed)
        return false;
    json_object_update_new(entry, json_pack("{s:s, s:s, s:s, s:o, s:f}", "kind", "replay", "engine",
                                            "replay", "status", status, "script",
                                            results_text(path), "seconds", seconds));
    json_array_append(target->run->campaigns, entry);
    g_autofree char *covered =
        options.coverage && passed ? coverage_measure(target, path, entry) : g_strdup("");
    say("%s, %s: %s: %" G_GUINT64_FORMAT " step%s, %" G_GUINT64_FORMAT " served, %" G_GUINT64_FORMAT
        " refused, %" G_GUINT64_FORMAT " skipped%s",
        target->name, path, status, counters->steps, counters->steps == 1 ? "" : "s",
        counters->served, counters->refused, counters->skipped, covered);
    if (counters->hurried)
        say("%s: note: the heap was large, so %" G_GUINT64_FORMAT
            " steps were not each followed by a check of all of it; --every-step does that",
            target->name, counters->hurried);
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

/* A replay writes files of the same names there. */
static bool reads_findings_of(const struct request *request, const char *out)
{
    g_autofree char *findings = g_build_filename(out, "findings", NULL);
    g_autofree char *real = realpath(findings, NULL);
    for (GStrv path = request->scripts; real && *path; path++) {
        g_autofree char *script = realpath(*path, NULL);
        if (script && g_str_has_prefix(script, real))
            return true;
    }
    return false;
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
        {"every-step", 0, 0, G_OPTION_ARG_NONE, &request.every_step,
         "Check the whole heap after every step, however large it is", NULL},
        TARGET_OPTION_ENTRIES(request.target),
        {0}};
    const struct usage usage = {.operands = "TARGET --script FILE [-- CFLAGS...]",
                                .summary = "Runs scripts on a target, with every check.",
                                .entries = entries,
                                .takes_passed = true};
    g_auto(Options) options = {0};
    struct run *run = NULL;
    if (options_parse(&options, &usage, argc, argv) && is_well_asked(&request))
        run = run_open_beside(
            &options, options.out && !reads_findings_of(&request, options.out) ? NULL : "replay",
            false);
    if (run) {
        gather_scripts(&request, options.operands);
        g_autoptr(Target) target =
            target_open(run, options.operands, options.passed, &request.target, 0);
        if (target)
            target->may_hurry = !request.every_step;
        for (GStrv path = request.scripts; target && *path && !process_interrupted(); path++)
            replay_path(target, *path, request.options);
        if (target)
            announce_findings(target);
    }
    g_strfreev(request.scripts);
    g_strfreev(request.target.off);
    return run ? run_close(run) : STATUS_TROUBLE;
}
