#include "models/shared/tag_judge.h"

#define FREE_BIT UINT32_C(0x80000000)
#define SEAL UINT32_C(0x5EA10000)
#define LAST_SEAL UINT32_C(0x7A570000)

static uint64_t tag_cell(uint64_t word)
{
    return 2 * word;
}

static uint64_t link_cell(uint64_t word)
{
    return 2 * word + 1;
}

static struct judgement judge_blocks(const struct tag_model *model, const uint32_t *cells,
                                     struct model_spans *free)
{
    uint64_t size = 0;
    for (uint64_t block = MODEL_FIRST_BLOCK; block < model->top; block += size) {
        uint32_t tag = cells[tag_cell(block)];
        size = tag & ~FREE_BIT;
        if (size < MODEL_SMALLEST_BLOCK || block + size > model->top)
            return (struct judgement){JUDGE_SIZE, block};
        uint64_t last = block + size - 1;
        if (cells[tag_cell(last)] != tag)
            return (struct judgement){JUDGE_TAGS, block};
        if (!(tag & FREE_BIT)) {
            if (cells[link_cell(block)] != SEAL + block ||
                cells[link_cell(last)] != LAST_SEAL + block)
                return (struct judgement){JUDGE_SEAL, block};
        } else if (spans_ending_at(free, block) < free->count) {
            return (struct judgement){JUDGE_TOUCH, block};
        } else {
            spans_insert(free, free->count, (struct model_span){block, size});
        }
    }
    return (struct judgement){NULL, 0};
}

/* Crosses each listed block off. A list with a stranger on it leaves one over, or is too long. */
static struct judgement judge_list(const struct tag_model *model, const uint32_t *cells,
                                   struct model_spans *free)
{
    uint64_t block = 0;
    for (size_t room = free->count;; room--) {
        uint64_t next = cells[link_cell(block)];
        if (next + MODEL_SMALLEST_BLOCK > model->top || cells[link_cell(next + 1)] != block ||
            (next != 0 && !(cells[tag_cell(next)] & FREE_BIT)))
            return (struct judgement){JUDGE_LINK, block};
        if (next == 0 || room == 0)
            return (struct judgement){next == 0 && free->count == 0 ? NULL : JUDGE_LIST, 0};
        size_t index = spans_starting_at(free, next);
        if (index < free->count)
            spans_remove(free, index);
        block = next;
    }
}

struct judgement tag_judge(const struct tag_model *model, const uint32_t *cells, uint64_t used,
                           uint64_t anchor)
{
    static struct model_spans free;
    free.count = 0;
    if (cells[tag_cell(0)] != MODEL_FIRST_BLOCK || cells[tag_cell(1)] != MODEL_FIRST_BLOCK)
        return (struct judgement){JUDGE_LOWER_BOUNDARY, 0};
    if (cells[tag_cell(model->top)] != 1 || cells[link_cell(model->top)] != SEAL + model->top)
        return (struct judgement){JUDGE_UPPER_BOUNDARY, model->top};
    struct judgement judgement = judge_blocks(model, cells, &free);
    if (judgement.wrong)
        return judgement;
    bool anchored = !anchor || spans_starting_at(&free, anchor) < free.count;
    bool counted = MODEL_FIRST_BLOCK + used + tag_model_total(&free) == model->top;
    judgement = judge_list(model, cells, &free);
    if (!judgement.wrong)
        judgement.wrong = !anchored ? JUDGE_ANCHOR : !counted ? JUDGE_USED : NULL;
    return judgement;
}

uint64_t tag_meaningful_cell(const struct tag_model *model, uint64_t index)
{
    index %= 6 + 4 * (model->free.count + model->live.count);
    if (index < 6)
        return index < 4 ? index : tag_cell(model->top) + index - 4;
    size_t number = (size_t)(index - 6) / 4;
    bool is_free = number < model->free.count;
    struct model_span span =
        is_free ? model->free.at[number] : model->live.at[number - model->free.count];
    uint64_t last = span.start + span.size - 1;
    uint64_t cells[] = {tag_cell(span.start), link_cell(span.start), tag_cell(last),
                        link_cell(is_free ? span.start + 1 : last)};
    return cells[(index - 6) % 4];
}
