/* heapproof report: merges the results of earlier runs and the logs of boards, and renders them. */
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "cli/board/finding.h"
#include "cli/board/log.h"
#include "cli/commands.h"
#include "cli/progress.h"
#include "cli/run.h"
#include "reports/groups.h"
#include "reports/merge.h"
#include "reports/read.h"

static bool is_same_folder(const char *left, const char *right)
{
    struct stat one, other;
    return left && stat(left, &one) == 0 && stat(right, &other) == 0 &&
           one.st_dev == other.st_dev && one.st_ino == other.st_ino;
}

/* Results may come from anywhere, so a link among them is not followed. */
static bool copy_file(struct run *run, const char *folder, const char *name)
{
    g_autofree char *real_folder = realpath(folder, NULL);
    g_autofree char *path = real_folder ? g_build_filename(real_folder, name, NULL) : NULL;
    g_autofree char *real_path = path ? realpath(path, NULL) : NULL;
    g_autofree char *contents = NULL;
    gsize length = 0;
    if (!real_path || strcmp(path, real_path) != 0 || !g_file_test(path, G_FILE_TEST_IS_REGULAR))
        return false;
    return is_same_folder(folder, run->out) ||
           (g_file_get_contents(path, &contents, &length, NULL) &&
            run_write_file(run, name, contents, (gssize)length));
}

static void point_replay_at(json_t *finding, const char *script, const char *out)
{
    json_t *words = json_object_get(finding, "replay");
    g_autofree char *beside = g_build_filename(out, "replay", NULL);
    EACH (word, words) {
        if (strcmp(text_of(word), "--") == 0)
            return;
        if (strcmp(text_of(word), "--script") == 0)
            json_array_set_new(words, word_index + 1, results_text(script));
        if (strcmp(text_of(word), "--out") == 0)
            json_array_set_new(words, word_index + 1, results_text(beside));
    }
}

static void carry_files(struct run *run, const char *folder, json_t *finding)
{
    if (board_log_is_at(folder)) {
        board_finding_save(run, finding);
        folder = run->out;
    }
    for (const char *const *key = results_finding_files; *key; key++) {
        const char *name = text_at(finding, *key);
        if (*name && !(finding_file_is_safe(name) && copy_file(run, folder, name))) {
            complain("%s: '%s' is not a plain file in findings/, so the report does without it",
                     folder, name);
            json_object_del(finding, *key);
        }
    }
    g_autofree char *script = g_build_filename(run->out, text_at(finding, "script"), NULL);
    if (*text_at(finding, "script"))
        point_replay_at(finding, script, run->out);
}

/* An input is named by its contents, so corpora merge by copying. */
static void carry_corpus(struct run *run, const char *folder)
{
    g_autofree char *corpus = g_build_filename(folder, "corpus", NULL);
    g_autoptr(GDir) targets = g_dir_open(corpus, 0, NULL);
    for (const char *target; targets && (target = g_dir_read_name(targets));) {
        g_autofree char *own = g_build_filename(corpus, target, NULL);
        g_autoptr(GDir) inputs = g_dir_open(own, 0, NULL);
        for (const char *input; inputs && (input = g_dir_read_name(inputs));) {
            g_autofree char *name = g_build_filename("corpus", target, input, NULL);
            if (input[0] != '.')
                copy_file(run, folder, name);
        }
    }
}

/* An old finding is excused only if it let the campaign show something else. */
static void refuse_hollow_campaigns(struct run *run)
{
    EACH (campaign, run->campaigns)
        if (flag_at(campaign, "in_baseline") && *text_at(campaign, "shortfall"))
            run_error(run, "%s, %s: old findings hide the rest: %s", text_at(campaign, "target"),
                      text_at(campaign, "engine"), text_at(campaign, "shortfall"));
}

static void merge_all(struct run *run, GStrv folders, json_t *inputs, const json_t *baseline)
{
    json_object_set_new(json_array_get(json_object_get(run->results, "runs"), 0), "merge",
                        json_true());
    json_auto_t *brought = json_array();
    EACH (input, inputs)
        if (json_is_null(input))
            json_array_set_new(inputs, input_index, board_log_results(run, folders[input_index]));
    EACH (input, inputs) {
        json_array_append_new(brought, groups_flatten(input));
        results_merge(run->results, input);
        results_keep_losses(run->results, input);
        carry_corpus(run, folders[input_index]);
        if (length_at(input, "proofs") + length_at(input, "campaigns") == 0 &&
            length_at(input, "runs"))
            run_error(run, "%s holds no proof and no campaign", folders[input_index]);
    }
    json_auto_t *all = groups_flatten(run->results);
    EACH (kept, all)
        EACH (findings, brought)
            EACH (finding, findings)
                if (finding == kept)
                    carry_files(run, folders[findings_index], finding);
    if (baseline)
        results_compare(run->results, baseline);
    refuse_hollow_campaigns(run);
    EACH_AT (change, run->results, "changes")
        say("%s: %s: %s", text_at(change, "kind"), text_at(change, "target"),
            text_at(change, "message"));
}

static bool writes_over_input(const struct options *options, const char *baseline)
{
    g_autofree char *out = run_folder(options);
    bool found = is_same_folder(baseline, out);
    for (GStrv folder = options->operands; *folder; folder++)
        found |= is_same_folder(*folder, out);
    return found;
}

static int report(const struct options *options, const char *baseline_folder)
{
    /* Every folder is read first, since the output folder may be one of the inputs. */
    g_autofree char *problem = NULL;
    json_auto_t *baseline = baseline_folder ? results_read(baseline_folder, &problem) : NULL;
    json_auto_t *inputs = json_array();
    for (GStrv folder = options->operands; *folder && !problem; folder++)
        json_array_append_new(inputs, board_log_is_at(*folder) ? json_null()
                                                               : results_read(*folder, &problem));
    if (problem && writes_over_input(options, baseline_folder)) {
        complain("%s", problem);
        return STATUS_TROUBLE;
    }
    struct run *run = run_open(options);
    if (!run)
        return STATUS_TROUBLE;
    if (problem)
        run_misuse(run, "%s", problem);
    else
        merge_all(run, options->operands, inputs, baseline);
    return run_close(run);
}

int command_report(int argc, char **argv)
{
    g_autofree char *baseline = NULL;
    const GOptionEntry entries[] = {
        {"baseline", 0, 0, G_OPTION_ARG_FILENAME, &baseline,
         "Fail on a new finding, a lost proof or lost coverage since these results", "DIR"},
        G_OPTION_ENTRY_NULL,
    };
    const struct usage usage = {
        .operands = "DIR|LOG...",
        .summary = "Merges the results in the folders, and renders every report again. A LOG is "
                   "what a\nboard has printed: see 'heapproof export'.",
        .entries = entries,
    };
    g_auto(Options) options = {0};
    if (!options_parse(&options, &usage, argc, argv))
        return STATUS_TROUBLE;
    if (options.operands[0])
        return report(&options, baseline);
    complain(
        "name at least one folder of results, or a board's log; see 'heapproof report --help'");
    return STATUS_TROUBLE;
}
