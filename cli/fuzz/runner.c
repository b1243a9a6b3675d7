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

static bool record_errors(const struct target *target, const struct reply *reply)
{
    EACH_RECORD (error, reply, "error") {
        if (!*error[1])
            run_error(target->run, "%s", error[3]);
        else if (strcmp(error[2], "0") == 0)
            run_error(target->run, "%s: %s", error[1], error[3]);
        else
            run_error(target->run, "%s:%s: %s", error[1], error[2], error[3]);
    }
    return reply_last(reply, "error");
}

static bool show_progress(struct process *ended, void *mode)
{
    if (!ended)
        progress("%s", (const char *)mode);
    return true;
}

struct reply *runner_call(const struct target *target, enum flavour flavour, const char *mode,
                          const char *path, const char *output)
{
    g_autofree char *reply_path = target_path(target, "reply");
    g_autofree char *counters_path = target_path(target, "counters");
    g_autofree char *profile_path = target_path(target, "profile");
    g_autoptr(GPtrArray) pool = process_pool_new();
    struct process *process = target_process(target, flavour);
    g_ptr_array_add(pool, process);
    g_unlink(reply_path);
    /* The harness times each call, but not what an allocator does before main. */
    if (strcmp(mode, "describe") == 0)
        process->limit = DESCRIBE_SECONDS + DESCRIBE_LIMITS_ON_A_CALL * target->hang;
    process_add(process, mode, reply_path, path, output, NULL);
    process_setenv(process, "LLVM_PROFILE_FILE", profile_path);
    if (!counters_share(target, process, counters_path))
        return NULL;
    g_autofree char *doing = g_strdup_printf("%s: %s", target->operands[0], mode);
    process_run_pool(pool, 1, show_progress, doing);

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
        else if (is_note && strcmp(record[1], "0") == 0)
            say("%s: note: %s", file, record[2]);
        else if (is_note)
            say("%s:%s: note: %s", file, record[1], record[2]);
    }
}
