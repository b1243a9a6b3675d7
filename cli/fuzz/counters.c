#include "cli/fuzz/counters.h"

#include <string.h>

#include "cli/progress.h"
#include "fuzz/protocol.h"

bool counters_share(const struct target *target, struct process *process, const char *path)
{
    static const struct hp_counters zero;
    g_autoptr(GError) error = NULL;
    process_setenv(process, HP_ENV_COUNTERS, path);
    if (g_file_set_contents_full(path, (const char *)&zero, sizeof zero, G_FILE_SET_CONTENTS_NONE,
                                 0666, &error))
        return true;
    run_error(target->run, "%s", error->message);
    return false;
}

void counters_add_file(struct hp_counters *sum, const char *path)
{
    g_autofree char *bytes = NULL;
    gsize length = 0;
    if (!g_file_get_contents(path, &bytes, &length, NULL) || length != sizeof *sum)
        return;
    /* The structure holds nothing but 64-bit counts, and sets at its end. */
    for (size_t at = 0; at < length; at += sizeof(uint64_t)) {
        uint64_t count = 0;
        memcpy(&count, bytes + at, sizeof count);
        uint64_t *total = (uint64_t *)((char *)sum + at);
        *total = at < offsetof(struct hp_counters, sites) ? *total + count : *total | count;
    }
}

static json_t *count_json(uint64_t count)
{
    return json_integer((json_int_t)(count & INT64_MAX));
}

static json_t *totals_json(struct hp_totals totals)
{
    return json_pack("{s:o, s:o}", "used", count_json(totals.used), "free",
                     count_json(totals.free));
}

static json_t *members_json(const uint64_t *sites)
{
    uint64_t count = 0;
    for (size_t at = 0; at < HP_SITE_WORDS; at++)
        count += (unsigned)__builtin_popcountll(sites[at]);
    return count_json(count);
}

static json_t *off_json(const struct target *target)
{
    g_auto(GStrv) names = g_strsplit_set(target->all_off, HP_LIST_SEPARATORS, 0);
    json_t *off = json_array();
    for (GStrv name = names; *name; name++)
        if (**name)
            json_array_append_new(off, results_text(*name));
    return off;
}

void counters_drop_check(json_t *entry, const char *rule)
{
    json_t *checks = json_array();
    EACH_AT (check, entry, "checks")
        if (!text_is(check, "rule", rule))
            json_array_append(checks, check);
    json_object_set_new(entry, "checks", checks);
}

void counters_note_unserved(json_t *entry, const struct target *target,
                            const struct hp_counters *counters)
{
    static const struct {
        enum hp_code code;
        const char *rule; /* that only its success can break */
    } calls[] = {{HP_RESIZE, "resize-contents"}, {HP_ZEROED, "zero-fill"}, {HP_ALIGNED, ""},
                 {HP_RESIZE_NULL, ""},           {HP_EXTEND, ""},          {HP_ADD_MEMORY, ""},
                 {HP_REMOVE_MEMORY, ""}};
    json_t *unserved = json_array();
    for (size_t at = 0; at < G_N_ELEMENTS(calls); at++) {
        const struct hp_operation *operation = &target->dialect.operations[calls[at].code];
        if (!operation->offered || counters->successes[calls[at].code])
            continue;
        json_array_append_new(unserved, json_string(operation->name));
        say("%s: note: every `%s` was refused", target->name, operation->name);
        counters_drop_check(entry, calls[at].rule);
    }
    json_object_set_new(entry, "unserved", unserved);
}

json_t *counters_to_json(const struct target *target, const struct hp_counters *counters)
{
    json_t *operations = json_object();
    for (size_t code = 0; code < HP_CODE_COUNT; code++)
        /* Those with no weight are for hp_choose, and count only where it is called. */
        if (target->dialect.operations[code].offered &&
            (target->dialect.operations[code].weight || counters->operations[code]))
            json_object_set_new(operations, target->dialect.operations[code].name,
                                count_json(counters->operations[code]));
    json_t *entry =
        json_pack("{s:o, s:i, s:s, s:o, s:O, s:o, s:o}", "target", results_text(target->name),
                  "bits", target->bits, "memory", target->memory, "flags",
                  results_texts((const char *const *)target->flags), "checks", target->checks,
                  "off", off_json(target), "operations", operations);
    const struct {
        const char *key;
        uint64_t count;
    } counts[] = {{"inputs", counters->inputs},       {"declined", counters->declined},
                  {"abandoned", counters->abandoned}, {"steps", counters->steps},
                  {"skipped", counters->skipped},     {"served", counters->served},
                  {"refused", counters->refused}};
    for (size_t at = 0; at < G_N_ELEMENTS(counts); at++)
        json_object_set_new(entry, counts[at].key, count_json(counts[at].count));
    if (counters->hurried)
        json_object_set_new(entry, "hurried", count_json(counters->hurried));
    json_object_set(entry, "unchecked", target->unchecked);
    json_object_set(entry, "uninstrumented", target->uninstrumented);
    json_object_set(entry, "unsanitized", target->unsanitized);
    json_object_set_new(entry, "sources", results_texts((const char *const *)target->operands));
    if (target_is_scheduled(target))
        json_object_set_new(entry, "schedules",
                            json_pack("{s:o, s:o, s:o}", "count", count_json(counters->schedules),
                                      "points", members_json(counters->sites.passed), "interrupted",
                                      members_json(counters->sites.interrupted)));
    if (target->built_in)
        json_object_set_new(entry, "totals",
                            json_pack("{s:o, s:o}", "walker", totals_json(counters->walker),
                                      "model", totals_json(counters->model)));
    return entry;
}
