#include "fuzz/targets/bins_survey.h"

#include <string.h>

#include "fuzz/harness/core/exact.h"
#include "fuzz/harness/core/finding.h"
#include "fuzz/harness/core/tasks.h"
#include "fuzz/targets/bins_gaps.h"
#include "fuzz/targets/bins_oracle.h"
#include "models/bins_judge.h"

/* In words. */
struct model_census {
    uint64_t by_kind[3];
    uint64_t largest_free;
};

static struct model_census census_of_model(const struct bins_model *model)
{
    struct model_census census = {0};
    for (size_t at = 0; at < model->count; at++) {
        struct bins_model_block block = model->blocks[at];
        census.by_kind[block.kind] += block.size;
        if (block.kind == BINS_MODEL_FREE && block.size > census.largest_free)
            census.largest_free = block.size;
    }
    return census;
}

static const char *flaw_in_words(const char *wrong, uint32_t place)
{
    return wrong ? hp_text("%s, at %llu", wrong, (unsigned long long)place) : NULL;
}

static const char *report_in_words(struct bins_report report)
{
    static const char *const texts[] = {
        [BINS_BAD_HEADER] = BINS_JUDGE_HEADER,       [BINS_BAD_MARK] = BINS_JUDGE_MARK,
        [BINS_FREE_BLOCKS_TOUCH] = BINS_JUDGE_TOUCH, [BINS_BAD_FOOTER] = BINS_JUDGE_FOOTER,
        [BINS_BAD_BITMAP] = BINS_JUDGE_BITMAP,       [BINS_BAD_LINK] = BINS_JUDGE_LINK,
        [BINS_LISTS_DIFFER] = BINS_JUDGE_LISTS,      [BINS_BAD_COUNT] = BINS_JUDGE_COUNT,
    };
    bool is_rule = (size_t)report.broken < sizeof texts / sizeof *texts;
    return flaw_in_words(is_rule ? texts[report.broken] : "no rule at all", report.place);
}

/* With one entry more, and all set to values that no listing holds. */
static struct bins_span *blank_listing(size_t entries)
{
    static struct bins_span *room;
    static size_t capacity;
    if (capacity <= entries) {
        capacity = 2 * entries + 32;
        room = hp_reallocate(room, capacity, sizeof *room);
    }
    for (size_t at = 0; at <= entries; at++)
        room[at] = (struct bins_span){-1, -1, -1};
    return room;
}

/* The walker gives no totals, so those of a whole listing stand for its. */
static void expect_listed_totals(const struct bins_span *spans, size_t count)
{
    struct model_census census = census_of_model(bins_oracle_own_model());
    struct hp_totals listed = {0};
    for (size_t at = 0; at < count; at++) {
        uint64_t bytes = (uint64_t)spans[at].size * BINS_MODEL_WORD;
        listed.used += spans[at].kind == BINS_LIVE_BLOCK ? bytes : 0;
        listed.free += spans[at].kind == BINS_FREE_BLOCK ? bytes : 0;
    }
    hp_expect_totals((struct hp_totals){census.by_kind[BINS_MODEL_LIVE] * BINS_MODEL_WORD,
                                        census.by_kind[BINS_MODEL_FREE] * BINS_MODEL_WORD},
                     listed);
}

void bins_survey_list(size_t capacity)
{
    struct bins_span *spans = blank_listing(capacity);
    size_t count = bins_list(&bins_oracle.heap, capacity ? spans : NULL, capacity);
    bins_expect_one_turn();
    const struct bins_model *model = bins_oracle_own_model();
    size_t stored = capacity < model->count ? capacity : model->count;
    hp_expect(HP_RULE_MODEL_ORDER, "blocks in the listing", model->count, count);
    for (size_t at = 0; at < stored; at++) {
        struct bins_model_block block = model->blocks[at];
        hp_expect(HP_RULE_MODEL_ORDER, "the next block", block.start, (uint64_t)spans[at].block);
        hp_expect(HP_RULE_MODEL_ORDER, "the size of a listed block", block.size,
                  (uint64_t)spans[at].size);
        hp_expect(HP_RULE_MODEL_ORDER, "the kind of a listed block", block.kind,
                  (uint64_t)spans[at].kind);
    }
    hp_expect(HP_RULE_MODEL_ORDER, "entries stored past the end", 0, spans[stored].block != -1);
    if (stored == count)
        expect_listed_totals(spans, count);
}

static void survey_statistics(void)
{
    struct bins_statistics seen = bins_statistics(&bins_oracle.heap);
    bins_expect_one_turn();
    const struct bins_model *model = bins_oracle_own_model();
    struct model_census census = census_of_model(model);
    hp_expect(HP_RULE_MODEL_TOTALS, "statistics.used", model->used * BINS_MODEL_WORD, seen.used);
    hp_expect(HP_RULE_MODEL_TOTALS, "statistics.free",
              census.by_kind[BINS_MODEL_FREE] * BINS_MODEL_WORD, seen.free);
    hp_expect(HP_RULE_MODEL_TOTALS, "statistics.largest_free",
              census.largest_free * BINS_MODEL_WORD, seen.largest_free);
    hp_expect(HP_RULE_MODEL_TOTALS, "statistics.peak", model->peak * BINS_MODEL_WORD, seen.peak);
    hp_expect(HP_RULE_MODEL_TOTALS, "statistics.refusals", model->refusals, seen.refusals);
}

/* No call shows the order in a bin until it matters. The walker has seen to the rest of the lists. */
static void survey_bin_order(void)
{
    const struct bins_model *model = &bins_oracle.model;
    for (size_t at = 0; at < model->count; at++) {
        struct bins_model_block block = model->blocks[at];
        uint32_t link = block.kind == BINS_MODEL_FREE ? bins_oracle_cells()[2 * block.start] : 0;
        const struct bins_model_block *next = link ? bins_model_at(model, link) : NULL;
        hp_expect(HP_RULE_MODEL_ORDER, "a link leads to an older block", true,
                  !link || (next && next->birth < block.birth));
    }
}

const char *bins_survey(void)
{
    struct bins_report report = bins_check(&bins_oracle.heap);
    bins_expect_one_turn();
    if (report.broken) {
        if (report.broken <= BINS_BAD_FOOTER)
            hp_blame(bins_oracle_cells() + 2 * (size_t)report.place);
        return report_in_words(report);
    }
    bins_survey_list(bins_oracle.model.count);
    survey_statistics();
    if (!hp_overlap.is_on)
        survey_bin_order();
    return NULL;
}

void bins_survey_damage(void)
{
    const struct bins_heap *heap = &bins_oracle.heap;
    bins_gaps_expose();
    struct bins_report report = bins_check(heap);
    bins_gaps_hide();
    bins_expect_one_turn();
    struct bins_judgement judgement = bins_judge(&bins_oracle.model, bins_oracle_cells(),
                                                 (uint32_t)heap->used, (uint32_t)heap->fenced);
    const char *judged = flaw_in_words(judgement.wrong, judgement.place);
    const char *walked = report_in_words(report);
    hp_expect_verdict(judged, walked);
    if (judged && walked && strcmp(judged, walked) != 0)
        hp_violation(HP_RULE_DAMAGE_VERDICT, judged, walked);
}
