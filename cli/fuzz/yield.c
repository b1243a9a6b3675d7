#include "cli/fuzz/yield.h"

#include "cli/progress.h"
#include "fuzz/script/classes.h"

/* In percent. A pool of a few small blocks stays well above the first two. */
#define LEAST_FRUITFUL_INPUTS 2
#define LEAST_SERVED_REQUESTS 1
#define MOST_ABANDONED_INPUTS 80

static double percent(uint64_t part, uint64_t whole)
{
    return whole ? 100.0 * (double)part / (double)whole : 0;
}

char *yield_blockage(const struct target *target, const struct hp_counters *counters)
{
    uint64_t accepted = counters->inputs - counters->declined;
    uint64_t ended = counters->abandoned - counters->ended_late;
    if (percent(ended, accepted) <= MOST_ABANDONED_INPUTS)
        return NULL;
    size_t worst = 0;
    for (size_t at = 0; at < HP_MOST_KNOWN; at++)
        worst = counters->ended_by[at] > counters->ended_by[worst] ? at : worst;
    const json_t *finding = json_array_get(target->known, worst);
    if (!json_is_object(finding) || counters->ended_by[worst] < counters->abandoned / 10)
        return g_strdup_printf("%.0f%% of the inputs end at a rule that is off, past which nothing "
                               "can go on; mend what breaks it",
                               percent(ended, accepted));
    const char *need = text_of(json_array_get(json_object_get(finding, "needs"), 0));
    return g_strdup_printf("the campaign is stuck: %.0f%% of the inputs end at a finding, most "
                           "often %s. Mend that%s%s%s, "
                           "and run again",
                           percent(ended, accepted), text_at(finding, "id"),
                           *need ? ", or use --off " : "", need,
                           *need ? "" : " in the allocator, or keep clear of it in the adapter");
}

static char *scarcity(const struct target *target, const struct hp_counters *counters)
{
    uint64_t requests = counters->served + counters->refused;
    char *stuck = yield_blockage(target, counters);
    if (stuck)
        return stuck;
    if (counters->declined == counters->inputs)
        return g_strdup("init declined every arena; if it needs a large one, set .smallest_arena");
    if (counters->declined > counters->inputs - counters->inputs / 10)
        return g_strdup_printf("init declined %.1f%% of the arenas; say which it takes with "
                               ".smallest_arena, .largest_arena and .arena_alignment",
                               percent(counters->declined, counters->inputs));
    if (!counters->served)
        return g_strdup("no request was ever served");
    return g_strdup_printf("requests were almost never served: %" G_GUINT64_FORMAT
                           " of %" G_GUINT64_FORMAT ", in %" G_GUINT64_FORMAT
                           " of %" G_GUINT64_FORMAT
                           " inputs. Check that init sets the heap up; if it has state outside the "
                           "sources given, set HP_FRESH_PROCESS",
                           counters->served, requests, counters->fruitful, counters->inputs);
}

char *yield_emptiness(const struct target *target, const struct hp_counters *counters)
{
    if (!counters->inputs)
        return g_strdup("the engine ran no input");
    if (percent(counters->fruitful + counters->ended_late, counters->inputs) <
            LEAST_FRUITFUL_INPUTS ||
        percent(counters->served, counters->served + counters->refused) < LEAST_SERVED_REQUESTS)
        return scarcity(target, counters);
    if (target_is_scheduled(target) && !counters->schedules)
        return g_strdup("HP_THREAD_SAFE is promised, but no call was ever interrupted: that needs "
                        "the allocator's sources");
    if (target->balances_locks && target_checks(target, "locks") && !counters->locks)
        return g_strdup("HP_BALANCES_LOCKS is promised, but hp_report_lock was never called");
    if (target->dialect.operations[HP_FAIL_MALLOC].offered && !counters->backing_failures)
        return g_strdup(
            "HP_SURVIVES_BACKING_FAILURE is promised, but the sources never called malloc "
            "or new where it could be made to fail");
    if (target_checks(target, "backing-leak") && !counters->backing_calls)
        return g_strdup(
            "HP_RETURNS_BACKING is promised, but the sources never called malloc or new");
    if (target_checks(target, "statistics") && !counters->statistics)
        return g_strdup("HP_EXACT_STATISTICS is promised, but .statistics set no total or count");
    return NULL;
}

void yield_note_tried_less(json_t *entry, const struct target *target,
                           const struct hp_counters *counters)
{
    json_t *names = json_array();
    g_autoptr(GString) listed = g_string_new(NULL);
    for (unsigned bit = 0; bit < G_N_ELEMENTS(counters->avoidances); bit++) {
        if (counters->avoidances[bit] <= counters->inputs / 4)
            continue;
        const char *name = bit < HP_NAMED_CLASSES
                               ? hp_class_name(1U << bit)
                               : target->dialect.operations[bit - HP_FIRST_OPERATION_BIT].name;
        json_array_append_new(names, json_string(name));
        g_string_append_printf(listed, "%s%s", listed->len ? ", " : "", name);
    }
    /* That promise is checked last of all. */
    if (target_checks(target, "coalescing") &&
        percent(counters->ended_late, counters->ended_late + counters->fruitful) >
            MOST_ABANDONED_INPUTS) {
        json_array_append_new(names, json_string("coalescing"));
        g_string_append_printf(listed, "%scoalescing", listed->len ? ", " : "");
        counters_drop_check(entry, "coalescing");
    }
    if (listed->len)
        say("%s: note: tried less, as they kept giving a finding: %s", target->name, listed->str);
    json_object_set_new(entry, "tried_less", names);
}
