#include "models/bins_judge.h"

#define LIVE_BASE UINT32_C(0x8D000000)
#define FENCE_BASE UINT32_C(0xB1000000)
#define BITMAP_CELLS 8

struct judged_header {
    enum bins_model_kind kind;
    uint32_t size; /* 0 if no block there can have this header */
    bool mark;
};

/* What the blocks add up to. */
struct judged_totals {
    uint64_t words[3]; /* by kind */
    uint64_t free_places, listed_places;
};

bool bins_judge_is_live(uint32_t cell)
{
    return cell - LIVE_BASE < 2 * BINS_MODEL_LIMIT;
}

static struct judged_header judge_header(const struct bins_model *model, const uint32_t *cells,
                                         uint32_t block)
{
    uint32_t cell = cells[2 * block - 1];
    struct judged_header header = {BINS_MODEL_FREE, cell, false};
    if (bins_judge_is_live(cell))
        header = (struct judged_header){BINS_MODEL_LIVE, (cell - LIVE_BASE) / 2, cell % 2};
    else if (cell >= FENCE_BASE)
        header = (struct judged_header){BINS_MODEL_FENCE, (cell - FENCE_BASE) / 2, cell % 2};
    bool fits = block == model->top
                    ? header.kind == BINS_MODEL_FENCE && header.size == 1
                    : header.size >= BINS_MODEL_SMALLEST && header.size <= model->top - block;
    header.size = fits ? header.size : 0;
    return header;
}

/* What is wrong with one block, or NULL. */
static const char *fault_in_block(const uint32_t *cells, uint32_t block,
                                  struct judged_header header, bool is_above_free)
{
    if (!header.size)
        return BINS_JUDGE_HEADER;
    if (header.kind != BINS_MODEL_FREE)
        return header.mark == is_above_free ? NULL : BINS_JUDGE_MARK;
    if (is_above_free)
        return BINS_JUDGE_TOUCH;
    return cells[2 * (block + header.size) - 2] == header.size ? NULL : BINS_JUDGE_FOOTER;
}

static struct bins_judgement judge_tiling(const struct bins_model *model, const uint32_t *cells,
                                          struct judged_totals *totals)
{
    struct judged_header header = {.kind = BINS_MODEL_FENCE};
    for (uint32_t block = model->first; block <= model->top; block += header.size) {
        bool is_above_free = header.kind == BINS_MODEL_FREE;
        header = judge_header(model, cells, block);
        const char *wrong = fault_in_block(cells, block, header, is_above_free);
        if (wrong)
            return (struct bins_judgement){wrong, block};
        totals->words[header.kind] += header.size;
        totals->free_places += header.kind == BINS_MODEL_FREE ? block : 0;
    }
    return (struct bins_judgement){0};
}

/* A list cannot go round, since each block on it names the one cell that leads to it. */
static struct bins_judgement judge_bin(const struct bins_model *model, const uint32_t *cells,
                                       uint32_t bin, struct judged_totals *totals)
{
    bool is_held = bin >= BITMAP_CELLS && bin <= 2 * model->first - 2 && cells[bin];
    if (is_held != (cells[bin / 32] >> bin % 32) % 2)
        return (struct bins_judgement){BINS_JUDGE_BITMAP, bin};
    for (uint32_t holder = bin; is_held && cells[holder]; holder = 2 * cells[holder]) {
        uint32_t block = cells[holder];
        if (block < model->first || block > model->top - BINS_MODEL_SMALLEST ||
            cells[2 * block + 1] != holder || cells[2 * block - 1] >= BINS_MODEL_LIMIT ||
            bins_model_bin(cells[2 * block - 1]) != bin)
            return (struct bins_judgement){BINS_JUDGE_LINK, bin};
        totals->listed_places += block;
        if (totals->listed_places > totals->free_places)
            return (struct bins_judgement){BINS_JUDGE_LISTS, 0};
    }
    return (struct bins_judgement){0};
}

struct bins_judgement bins_judge(const struct bins_model *model, const uint32_t *cells,
                                 uint32_t used, uint32_t fenced)
{
    struct judged_totals totals = {0};
    struct bins_judgement judgement = judge_tiling(model, cells, &totals);
    for (uint32_t bin = 0; !judgement.wrong && bin < 32 * BITMAP_CELLS; bin++)
        judgement = judge_bin(model, cells, bin, &totals);
    if (judgement.wrong)
        return judgement;
    if (totals.listed_places != totals.free_places)
        judgement.wrong = BINS_JUDGE_LISTS;
    else if (used != totals.words[BINS_MODEL_LIVE] || fenced != totals.words[BINS_MODEL_FENCE])
        judgement.wrong = BINS_JUDGE_COUNT;
    return judgement;
}

uint32_t bins_judge_pointer(const struct bins_model *model, const uint32_t *cells, uint32_t word)
{
    struct judged_header own = judge_header(model, cells, word);
    if (!own.size || own.kind != BINS_MODEL_LIVE ||
        fault_in_block(cells, word + own.size, judge_header(model, cells, word + own.size), false))
        return 0;
    if (!own.mark)
        return own.size;
    uint32_t size_below = cells[2 * word - 2];
    if (!size_below || size_below > word - model->first)
        return 0;
    struct judged_header below = judge_header(model, cells, word - size_below);
    return below.kind == BINS_MODEL_FREE && below.size == size_below ? own.size : 0;
}
