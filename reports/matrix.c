#include "reports/matrix.h"

#include <string.h>

#include "reports/groups.h"

void names_add_once(GPtrArray *names, const char *name)
{
    if (!g_ptr_array_find_with_equal_func(names, name, g_str_equal, NULL))
        g_ptr_array_add(names, (char *)name);
}

GPtrArray *matrix_rows(const json_t *results)
{
    GPtrArray *rows = g_ptr_array_new();
    EACH_AT (proof, results, "proofs")
        names_add_once(rows, text_at(proof, "allocator"));
    EACH_AT (campaign, results, "campaigns")
        names_add_once(rows, text_at(campaign, "target"));
    EACH_AT (finding, results, "findings")
        names_add_once(rows, text_at(finding, "target"));
    return rows;
}

static void weigh_proofs(struct cell *cell, const json_t *results, const char *row,
                         const char *property)
{
    bool doubted = false;
    EACH_AT (proof, results, "proofs") {
        if (!text_is(proof, "allocator", row))
            continue;
        const json_t *own = json_object_get(json_object_get(proof, "properties"), property);
        cell->failed |= text_is(own, "status", "failed");
        cell->proved |= text_is(own, "status", "proved");
        doubted |= !text_is(proof, "status", "passed");
    }
    cell->proved &= !doubted;
}

bool campaign_served_nothing(const json_t *campaign)
{
    return json_object_get(campaign, "served") && number_at(campaign, "served") == 0;
}

struct cell matrix_cell(const json_t *results, const char *row, const char *property)
{
    struct cell cell = {0};
    weigh_proofs(&cell, results, row, property);
    EACH_AT (campaign, results, "campaigns") {
        if (!text_is(campaign, "target", row) || !text_is(campaign, "status", "passed") ||
            campaign_served_nothing(campaign))
            continue;
        bool *how = text_is(campaign, "kind", "campaign") ? &cell.fuzzed : &cell.replayed;
        if (length_at(campaign, "uninstrumented") + length_at(campaign, "unsanitized") &&
            g_str_equal(property, "safety"))
            how = &cell.in_part;
        EACH_AT (check, campaign, "checks")
            *how |= text_is(check, "property", property);
    }
    json_auto_t *findings = groups_flatten(results);
    EACH (finding, findings)
        if (text_is(finding, "target", row) && text_is(finding, "property", property))
            *(finding_is_excused(finding) ? &cell.known_failure : &cell.failed) = true;
    return cell;
}

const char *cell_label(struct cell cell)
{
    if (cell.failed || cell.known_failure)
        return cell.failed ? "failed" : "known finding";
    if (cell.proved || cell.fuzzed)
        return cell.proved ? "proved" : "fuzzed";
    return cell.replayed ? "replayed" : cell.in_part ? "partly checked" : "not checked";
}

const char *property_meaning(const char *property)
{
    static const char *const meanings[][2] = {
        {"safety", "no run-time error, and every call ends"},
        {"invariant", "the heap stays well formed"},
        {"placement", "blocks are inside the arena, aligned, large enough and disjoint"},
        {"contents", "live blocks keep their contents"},
        {"policy", "the block chosen is the one that the policy names"},
        {"refusal", "a request is refused only for cause, and then nothing changes"},
        {"walker", "the heap checker is safe and accepts a sound heap"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(meanings); i++)
        if (strcmp(property, meanings[i][0]) == 0)
            return meanings[i][1];
    return "";
}

bool matrix_has_proof(const json_t *results, const char *row, const char *machine)
{
    EACH_AT (proof, results, "proofs")
        if (text_is(proof, "allocator", row) && text_is(proof, "machine", machine) &&
            text_is(proof, "status", "passed") && !flag_at(proof, "partial"))
            return true;
    return false;
}
