/* The ring is the array of free blocks, closed by the list's head, whose index is the count. */
#include "models/ring_model.h"

static size_t anchor_index(const struct tag_model *model)
{
    return spans_starting_at(&model->free, model->anchor);
}

static void set_anchor(struct tag_model *model, size_t index)
{
    model->anchor = index < model->free.count ? model->free.at[index].start : 0;
}

static bool is_worth_a_block(const struct tag_model *model, uint64_t surplus)
{
    return surplus >= MODEL_SMALLEST_BLOCK && surplus * MODEL_WORD >= model->waste;
}

static struct model_span take(struct tag_model *model, uint64_t size, uint64_t alignment)
{
    struct model_spans *free = &model->free;
    size_t index = anchor_index(model);
    for (size_t tried = 0; tried <= free->count; tried++, index = (index + 1) % (free->count + 1)) {
        if (index == free->count)
            continue;
        uint64_t padding = tag_model_padding(model, free->at[index].start, alignment);
        if (free->at[index].size < padding + size)
            continue;
        struct model_span span = spans_remove(free, index);
        struct model_span block = {span.start + padding, span.size - padding};
        if (padding)
            spans_insert(free, index++, (struct model_span){span.start, padding});
        if (is_worth_a_block(model, block.size - size)) {
            spans_insert(free, index, (struct model_span){block.start + size, block.size - size});
            block.size = size;
        }
        set_anchor(model, index);
        return block;
    }
    return (struct model_span){0, 0};
}

static uint64_t size_above(const struct tag_model *model, struct model_span block)
{
    size_t above = spans_starting_at(&model->free, block.start + block.size);
    return above < model->free.count ? model->free.at[above].size : 0;
}

static void absorb_above(struct tag_model *model, struct model_span *block)
{
    size_t above = spans_starting_at(&model->free, block->start + block->size);
    if (above == model->free.count)
        return;
    if (above == anchor_index(model))
        set_anchor(model, above + 1);
    block->size += spans_remove(&model->free, above).size;
}

/* In the paper's order: link or merge downwards first, then absorb what is above. */
static void give_back(struct tag_model *model, struct model_span block)
{
    struct model_spans *free = &model->free;
    size_t below = spans_ending_at(free, block.start);
    if (below < free->count) {
        free->at[below].size += block.size;
        block = free->at[below];
    } else {
        spans_insert(free, anchor_index(model), block);
    }
    absorb_above(model, &block);
    free->at[spans_starting_at(free, block.start)] = block;
}

static bool stretch(struct tag_model *model, struct model_span *block, uint64_t size)
{
    if (block->size >= size && !is_worth_a_block(model, block->size - size))
        return true;
    if (block->size + size_above(model, *block) < size)
        return false;
    absorb_above(model, block);
    if (is_worth_a_block(model, block->size - size)) {
        spans_insert(&model->free, anchor_index(model),
                     (struct model_span){block->start + size, block->size - size});
        block->size = size;
    }
    return true;
}

const struct tag_policy ring_policy = {take, give_back, stretch};
