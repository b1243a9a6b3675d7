#include "cli/fuzz/runner.h"

#include <glib/gstdio.h>
#include <string.h>

#include "cli/progress.h"

/* More than any record has, so that a short one can be read without counting. */
#define RECORD_FIELDS 12
/* An allocator may print without end. A sanitizer's report comes last. */
#define OUTPUT_TAIL 16384
#define DESCRIBE_SECONDS 120
#define DESCRIBE_LIMITS_ON_A_CALL 10

static GStrv parse_record(char *line)
{
    GStrv record = g_new0(char *, RECORD_FIELDS + 1);
    for (size_t at = 0; at < RECORD_FIELDS; at++)
        record[at] = g_strcompress(line ? strsep(&line, "\t") : "");
    return record;
}

static GPtrArray *read_records(const char *path)
{
    GPtrArray *records = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev);
    g_autofree char *text = NULL;
    g_file_get_contents(path, &text, NULL, NULL);
    for (char *rest = text; rest && *rest;)
        g_ptr_array_add(records, parse_record(strsep(&rest, "\n")));
    return records;
}

char *reply_complaint(const char *file, const char *line, const char *cause)
{
    bool has_line = *line && strcmp(line, "0") != 0;
    return g_strconcat(file, has_line ? ":" : "", has_line ? line : "", *file ? ": " : "", cause,
                       NULL);
}

static bool record_errors(const struct target *target, const struct reply *reply)
{
    EACH_RECORD (error, reply, "error") {
        g_autofree char *complaint = reply_complaint(error[1], error[2], error[3]);
        (g_str_has_prefix(complaint, "hp_adapter") ? run_error : run_misuse)(target->run, "%s",
                                                                             complaint);
    }
    return reply_last(reply, "error");
}

struct call {
    const char *name, *mode, *counters;
};

static bool show_progress(struct process *ended, void *data)
{
    static const struct {
        const char *mode, *doing, *unit;
    } wordings[] = {{"describe", "reading the adapter", NULL},
                    {"encode", "reading the inputs to start from", NULL},
                    {"shrink", "shrinking a failing input", "attempts"},
                    {"cover", "measuring coverage", "inputs"},
                    {NULL, "replaying", "steps"}};
    const struct call *call = data;
    struct hp_counters counters = {0};
    size_t at = 0;
    while (wordings[at].mode && strcmp(wordings[at].mode, call->mode) != 0)
        at++;
    counters_add_file(&counters, call->counters);
    if (!ended && !wordings[at].unit)
        progress("%s: %s", call->name, wordings[at].doing);
    else if (!ended)
        progress("%s: %s, %" G_GUINT64_FORMAT " %s so far", call->name, wordings[at].doing,
                 wordings[at].mode ? counters.inputs : counters.steps, wordings[at].unit);
    return true;
}

struct reply *runner_call(const struct target *target, enum flavour flavour, const char *mode,
                          const char *path, const char *output)
{
    g_autofree char *reply_path = target_path(target, "reply");
    g_autofree char *counters_path = target_path(target, "counters");
    g_autoptr(GPtrArray) pool = process_pool_new();
    struct process *process = target_process(target, flavour);
    g_ptr_array_add(pool, process);
    g_unlink(reply_path);
    /* The harness times each call, but not what an allocator does before main. */
    if (strcmp(mode, "describe") == 0)
        process->limit = DESCRIBE_SECONDS + DESCRIBE_LIMITS_ON_A_CALL * target->hang;
    /* A % has a meaning in the name of the profile, so that gets no folder. */
    g_autofree char *whole = g_canonicalize_filename(path, NULL);
    if (flavour == FLAVOUR_COVERAGE)
        process->directory = g_strdup(target->work);
    process_setenv(process, "LLVM_PROFILE_FILE", "profile");
    process_add(process, mode, reply_path, process->directory ? whole : path, output, NULL);
    if (!counters_share(target, process, counters_path))
        return NULL;
    struct call call = {target->name ? target->name : target->operands[0], mode, counters_path};
    process_run_pool(pool, 1, show_progress, &call);

    g_autoptr(Reply) reply = g_new0(struct reply, 1);
    GString *printed = process->output;
    reply->records = read_records(reply_path);
    reply->output = g_strdup(printed->str + printed->len - MIN(printed->len, OUTPUT_TAIL));
    counters_add_file(&reply->counters, counters_path);
    if (record_errors(target, reply))
        return NULL;
    if (process->ended && process->status == 0 && reply_last(reply, "end"))
        return g_steal_pointer(&reply);
    g_autofree char *outcome = process_outcome(process);
    run_error(target->run, "the target's runner did not finish (%s: %s)%s%s", mode, outcome,
              *reply->output ? ":\n" : "", reply->output);
    return NULL;
}

void reply_free(struct reply *reply)
{
    g_ptr_array_unref(reply->records);
    g_free(reply->output);
    g_free(reply);
}

GStrv reply_next(const struct reply *reply, const char *kind, guint *index)
{
    while (*index < reply->records->len) {
        GStrv record = reply->records->pdata[(*index)++];
        if (!kind || strcmp(record[0], kind) == 0)
            return record;
    }
    return NULL;
}

GStrv reply_last(const struct reply *reply, const char *kind)
{
    GStrv last = NULL;
    EACH_RECORD (record, reply, kind)
        last = record;
    return last;
}

const char *reply_value(const struct reply *reply, const char *kind)
{
    GStrv record = reply_last(reply, kind);
    return record ? record[1] : "";
}

void reply_say_notes(const struct reply *reply)
{
    const char *file = "";
    EACH_RECORD (record, reply, NULL) {
        bool is_note = strcmp(record[0], "note") == 0;
        if (strcmp(record[0], "input") == 0)
            file = record[1];
        if (!is_note)
            continue;
        g_autofree char *cause = g_strconcat("note: ", record[2], NULL);
        g_autofree char *note = reply_complaint(file, record[1], cause);
        say("%s", note);
    }
}
