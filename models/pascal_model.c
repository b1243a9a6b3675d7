#include "models/pascal_model.h"

static bool fits(uint64_t room, uint64_t size)
{
    return room == size || room >= size + MODEL_SMALLEST_BLOCK;
}

static void give_back(struct tag_model *model, struct model_span block)
{
    struct model_spans *free = &model->free;
    if (!block.size)
        return;
    size_t above = spans_starting_at(free, block.start + block.size);
    if (above < free->count)
        block.size += spans_remove(free, above).size;
    size_t below = spans_ending_at(free, block.start);
    if (below < free->count) {
        struct model_span lower = spans_remove(free, below);
        block = (struct model_span){lower.start, lower.size + block.size};
    }
    spans_insert(free, free->count, block);
}

struct model_answer pascal_model_grow(struct tag_model *model, uint64_t bytes)
{
    uint64_t words = bytes / MODEL_WORD;
    if (words < MODEL_SMALLEST_BLOCK)
        return (struct model_answer){.status = MODEL_TOO_SMALL};
    if (model->top + 1 + words > MODEL_MOST_WORDS)
        return (struct model_answer){.status = MODEL_TOO_LARGE};
    give_back(model, (struct model_span){model->top, words});
    model->top += words;
    return (struct model_answer){.status = MODEL_OK, .done = true};
}

static bool grow_through_hook(struct tag_model *model, uint64_t size, uint64_t alignment)
{
    uint64_t words = alignment <= MODEL_WORD ? size : size + alignment / MODEL_WORD + 5;
    if (!model->has_hook || words > model->reserve / MODEL_WORD ||
        !pascal_model_grow(model, words * MODEL_WORD).done)
        return false;
    model->reserve -= words * MODEL_WORD;
    return true;
}

static size_t first_fit(const struct tag_model *model, uint64_t size, uint64_t alignment)
{
    size_t index = 0;
    for (; index < model->free.count; index++) {
        struct model_span span = model->free.at[index];
        if (fits(span.size, tag_model_padding(model, span.start, alignment) + size))
            break;
    }
    return index;
}

static struct model_span take(struct tag_model *model, uint64_t size, uint64_t alignment)
{
    size_t index = first_fit(model, size, alignment);
    if (index == model->free.count && grow_through_hook(model, size, alignment))
        index = first_fit(model, size, alignment);
    if (index == model->free.count)
        return (struct model_span){0, 0};
    struct model_span span = spans_remove(&model->free, index);
    uint64_t padding = tag_model_padding(model, span.start, alignment);
    give_back(model, (struct model_span){span.start, padding});
    give_back(model, (struct model_span){span.start + padding + size, span.size - padding - size});
    return (struct model_span){span.start + padding, size};
}

static bool stretch(struct tag_model *model, struct model_span *block, uint64_t size)
{
    if (size == block->size)
        return true;
    size_t above = spans_starting_at(&model->free, block->start + block->size);
    uint64_t room = block->size + (above < model->free.count ? model->free.at[above].size : 0);
    if (!fits(room, size))
        return false;
    if (above < model->free.count)
        spans_remove(&model->free, above);
    block->size = size;
    give_back(model, (struct model_span){block->start + size, room - size});
    return true;
}

struct model_answer pascal_model_dispose(struct tag_model *model, uint64_t pointer, uint64_t bytes)
{
    struct model_answer found = tag_model_find(model, pointer);
    if (!found.done)
        return found;
    if (tag_model_size_of(model, found.block) != tag_model_words(bytes))
        return (struct model_answer){.status = MODEL_WRONG_SIZE};
    return tag_model_release(model, pointer);
}

const struct tag_policy pascal_policy = {take, give_back, stretch};
