/* What is new, mended or lost since a baseline. */
#include "reports/groups.h"
#include "reports/matrix.h"
#include "reports/merge.h"
#include "reports/reach.h"

struct comparison {
    json_t *now;
    const json_t *before;
    const char *target;
};

G_GNUC_PRINTF(4, 5)
static void note(const struct comparison *comparison, const char *kind, bool worse,
                 const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    json_auto_t *change =
        json_pack("{s:s, s:b, s:s, s:o}", "kind", kind, "worse", worse, "target",
                  comparison->target, "message", json_vsprintf(format, arguments));
    va_end(arguments);
    /* What an unfinished run lacks may only not have run. The verdict is then "incomplete". */
    if (change_is_loss(change) && results_have_errors(comparison->now))
        json_object_set_new(change, "worse", json_false());
    results_append_once(json_object_get(comparison->now, "changes"), change);
}

/* Whether campaigns passed that try all that the baseline's did when they found it. */
static bool was_looked_for(const struct comparison *comparison)
{
    bool compared = false;
    EACH_AT (earlier, comparison->before, "campaigns") {
        if (!text_is(earlier, "target", comparison->target))
            continue;
        g_autoptr(GPtrArray) lost = reach_lost(comparison->now, earlier, false);
        if (lost->len)
            return false;
        compared = true;
    }
    return compared;
}

static void compare_findings(const struct comparison *comparison)
{
    bool any_old = false, any_new = false;
    json_auto_t *current = groups_flatten(comparison->now);
    json_auto_t *earlier = groups_flatten(comparison->before);
    EACH (finding, current) {
        if (!text_is(finding, "target", comparison->target))
            continue;
        bool old = results_have_fault(comparison->before, finding, comparison->now);
        bool worse = !old && !flag_at(finding, "known");
        any_old |= old;
        any_new |= worse;
        json_object_set_new(finding, "in_baseline", json_boolean(old));
        note(comparison, worse ? "new finding" : "known finding", worse, "%s (%s)",
             text_at(finding, "summary"), text_at(finding, "id"));
    }
    EACH_AT (campaign, comparison->now, "campaigns")
        if (any_old && !any_new && text_is(campaign, "target", comparison->target) &&
            text_is(campaign, "status", "failed"))
            json_object_set_new(campaign, "in_baseline", json_true());
    EACH (finding, earlier)
        if (text_is(finding, "target", comparison->target) &&
            !results_have_fault(comparison->now, finding, comparison->before))
            note(comparison, was_looked_for(comparison) ? "mended" : "not seen", false, "%s (%s)",
                 text_at(finding, "summary"), text_at(finding, "id"));
}

static bool trusts(const json_t *results, const char *allocator, const json_t *item)
{
    EACH_AT (proof, results, "proofs")
        EACH_AT (other, proof, "trusted")
            if (text_is(proof, "allocator", allocator) &&
                text_is(other, "function", text_at(item, "function")) &&
                text_is(other, "clause", text_at(item, "clause")))
                return true;
    return false;
}

static void compare_trust(const struct comparison *comparison, const char *machine)
{
    EACH_AT (proof, comparison->now, "proofs")
        if (text_is(proof, "allocator", comparison->target) && text_is(proof, "machine", machine))
            EACH_AT (item, proof, "trusted")
                if (!trusts(comparison->before, comparison->target, item))
                    note(comparison, "lost proof", true, "on %s, '%s' of %s is now trusted",
                         machine, text_at(item, "clause"), text_at(item, "function"));
}

static void compare_proofs(const struct comparison *comparison)
{
    for (const char *const *machine = results_machines; *machine; machine++) {
        bool had = matrix_has_proof(comparison->before, comparison->target, *machine);
        bool has = matrix_has_proof(comparison->now, comparison->target, *machine);
        if (had != has)
            note(comparison, had ? "lost proof" : "new proof", had, "the whole proof on %s",
                 *machine);
        else if (has)
            compare_trust(comparison, *machine);
    }
    for (const char *const *property = results_properties; *property; property++) {
        struct cell had = matrix_cell(comparison->before, comparison->target, *property);
        struct cell has = matrix_cell(comparison->now, comparison->target, *property);
        if (had.proved && !has.proved)
            note(comparison, "lost proof", true, "%s is no longer proved", *property);
    }
}

static void compare_reach(const struct comparison *comparison)
{
    EACH_AT (earlier, comparison->before, "campaigns") {
        if (!text_is(earlier, "target", comparison->target))
            continue;
        g_autoptr(GPtrArray) lost = reach_lost(comparison->now, earlier, true);
        for (guint i = 0; i < lost->len; i++)
            note(comparison, "lost coverage", true, "%s", (char *)lost->pdata[i]);
    }
}

struct tally {
    double hit, total;
};

/* The best that any of the target's campaigns reached. */
static struct tally best_coverage(const json_t *results, const char *target, const char *unit)
{
    struct tally best = {0, 0};
    EACH_AT (campaign, results, "campaigns") {
        const json_t *counts = json_object_get(json_object_get(campaign, "coverage"), unit);
        struct tally own = {number_at(counts, "hit"), number_at(counts, "total")};
        if (text_is(campaign, "target", target) && own.total > 0 &&
            own.hit * best.total >= best.hit * own.total)
            best = own;
    }
    return best;
}

/* More is missed, and a larger share: so neither deleting nor adding code is a loss by itself. */
static bool is_worse(struct tally left, struct tally right)
{
    return left.total - left.hit > right.total - right.hit &&
           left.hit * right.total < right.hit * left.total;
}

static void compare_coverage(const struct comparison *comparison, const char *unit)
{
    struct tally had = best_coverage(comparison->before, comparison->target, unit);
    struct tally has = best_coverage(comparison->now, comparison->target, unit);
    if (had.total > 0 && has.total <= 0)
        note(comparison, "lost coverage", true, "%s were not measured", unit);
    else if (is_worse(has, had) || is_worse(had, has))
        note(comparison, is_worse(has, had) ? "lost coverage" : "more coverage", is_worse(has, had),
             "%.0f of %.0f %s, after %.0f of %.0f", has.hit, has.total, unit, had.hit, had.total);
}

static void compare_target(const struct comparison *comparison)
{
    compare_findings(comparison);
    compare_proofs(comparison);
    compare_reach(comparison);
    for (const char *const *unit = results_coverage_units; *unit; unit++)
        compare_coverage(comparison, *unit);
}

void results_compare(json_t *results, const json_t *baseline)
{
    json_object_set_new(results, "changes", json_array());
    if (results_have_errors(baseline))
        note(&(struct comparison){results, baseline, "baseline"}, "incomplete", false,
             "its run did not finish, so a loss may go unseen");
    g_autoptr(GPtrArray) current = matrix_rows(results);
    g_autoptr(GPtrArray) earlier = matrix_rows(baseline);
    for (guint i = 0; i < current->len; i++)
        compare_target(&(struct comparison){results, baseline, current->pdata[i]});
    for (guint i = 0; i < earlier->len; i++)
        if (!g_ptr_array_find_with_equal_func(current, earlier->pdata[i], g_str_equal, NULL))
            compare_target(&(struct comparison){results, baseline, earlier->pdata[i]});
}
