#include "cli/fuzz/verdicts.h"

#include <string.h>

#include "cli/fuzz/store.h"
#include "cli/progress.h"

struct script {
    const char *file;
    const char *went_past; /* the rule of a finding of this run's, or NULL */
    bool is_in_folder;
};

static bool is(GStrv verdict, const char *word)
{
    return strcmp(verdict[1], word) == 0;
}

static char *why_incomplete(GStrv verdict)
{
    if (is(verdict, "off"))
        return g_strdup_printf("step %s breaks `%s`, which is off, but nothing can follow that",
                               verdict[2], verdict[3]);
    if (is(verdict, "declined"))
        return g_strdup_printf("nothing was checked, as %s. Change the `arena` line, or give "
                               "`import --arena BYTES`. To check only that init survives this "
                               "arena, leave the steps out.",
                               verdict[3]);
    if (is(verdict, "idle"))
        return g_strconcat("nothing was checked, as ", verdict[3], NULL);
    return g_strdup(verdict[3]);
}

static void list(struct verdicts *verdicts, struct script script, const char *status,
                 const char *cause)
{
    json_array_append_new(verdicts->listed,
                          json_pack("{s:o, s:s, s:o}", "script", results_text(script.file),
                                    "status", status, "cause", results_text(cause)));
    if (script.is_in_folder)
        say("%s: %s%s%s", script.file, status, *cause ? ": " : "", cause);
}

static void give(struct verdicts *verdicts, struct run *run, struct script script, GStrv verdict)
{
    bool fails = is(verdict, "new") || is(verdict, "seen");
    bool is_wrong = is(verdict, "unreadable") || is(verdict, "unfit");
    /* An engine keeps inputs that are declined, or that end early, for the code that they reach. */
    bool is_corpus = script.is_in_folder && store_is_of_corpus(script.file);
    if (fails || script.went_past) {
        verdicts->failed++;
        list(verdicts, script, "failed", fails ? verdict[3] : script.went_past);
    } else if (is(verdict, "passed")) {
        verdicts->passed++;
        if (!is_corpus)
            list(verdicts, script, "passed", "");
    } else if (is_wrong || !(is_corpus || is(verdict, "known"))) {
        g_autofree char *cause = why_incomplete(verdict);
        g_autofree char *complaint =
            reply_complaint(script.file, is(verdict, "off") ? "" : verdict[2], cause);
        verdicts->incomplete++;
        script.is_in_folder = false;
        list(verdicts, script, "incomplete", cause);
        (is_wrong ? run_misuse : run_error)(run, "%s", complaint);
    }
}

struct verdicts verdicts_give(struct run *run, const struct reply *reply, bool is_folder)
{
    struct verdicts verdicts = {.listed = json_array()};
    struct script script = {"", NULL, is_folder};
    EACH_RECORD (record, reply, NULL) {
        if (strcmp(record[0], "input") == 0)
            script = (struct script){record[1], NULL, is_folder};
        else if (strcmp(record[0], "passed") == 0 && strcmp(record[4], "seen") == 0)
            script.went_past = record[2];
        else if (strcmp(record[0], "verdict") == 0)
            give(&verdicts, run, script, record);
    }
    return verdicts;
}
