#include "models/shared/tag_model.h"

#include <stdlib.h>

/* From the end, since most blocks are released young. */
size_t spans_starting_at(const struct model_spans *spans, uint64_t word)
{
    for (size_t index = spans->count; index-- > 0;)
        if (spans->at[index].start == word)
            return index;
    return spans->count;
}

size_t spans_ending_at(const struct model_spans *spans, uint64_t word)
{
    size_t index = 0;
    while (index < spans->count && spans->at[index].start + spans->at[index].size != word)
        index++;
    return index;
}

void spans_insert(struct model_spans *spans, size_t index, struct model_span span)
{
    if (spans->count == spans->capacity) {
        spans->capacity = 2 * spans->capacity + 64;
        spans->at = reallocarray(spans->at, spans->capacity, sizeof *spans->at);
        if (!spans->at)
            _Exit(2);
    }
    for (size_t at = spans->count++; at > index; at--)
        spans->at[at] = spans->at[at - 1];
    spans->at[index] = span;
}

struct model_span spans_remove(struct model_spans *spans, size_t index)
{
    struct model_span span = spans->at[index];
    for (spans->count--; index < spans->count; index++)
        spans->at[index] = spans->at[index + 1];
    return span;
}

uint64_t tag_model_total(const struct model_spans *spans)
{
    uint64_t total = 0;
    for (size_t index = 0; index < spans->count; index++)
        total += spans->at[index].size;
    return total;
}

uint64_t tag_model_largest(const struct model_spans *spans)
{
    uint64_t largest = 0;
    for (size_t index = 0; index < spans->count; index++)
        if (spans->at[index].size > largest)
            largest = spans->at[index].size;
    return largest;
}

uint64_t tag_model_words(uint64_t bytes)
{
    return MODEL_TAG_WORDS + (bytes ? (bytes - 1) / MODEL_WORD + 1 : 1);
}

uint64_t tag_model_padding(const struct tag_model *model, uint64_t start, uint64_t alignment)
{
    uint64_t payload = model->address + (start + 1) * MODEL_WORD;
    uint64_t padding = (-payload & (alignment - 1)) / MODEL_WORD;
    while (padding != 0 && padding < MODEL_SMALLEST_BLOCK)
        padding += alignment / MODEL_WORD;
    return padding;
}

uint64_t tag_model_size_of(const struct tag_model *model, uint64_t block)
{
    return model->live.at[spans_starting_at(&model->live, block)].size;
}

static struct model_answer success(uint64_t block)
{
    return (struct model_answer){MODEL_OK, true, block};
}

static struct model_answer failure(const char *status)
{
    return (struct model_answer){status, false, 0};
}

static void note_peak(struct tag_model *model)
{
    uint64_t used = model->top - MODEL_FIRST_BLOCK - tag_model_total(&model->free);
    if (used > model->peak)
        model->peak = used;
}

const char *tag_model_init(struct tag_model *model, const struct tag_policy *policy,
                           uint64_t address, uint64_t bytes)
{
    uint64_t skipped = -address % MODEL_WORD;
    uint64_t words = bytes < skipped ? 0 : (bytes - skipped) / MODEL_WORD;
    if (address == 0 || words < MODEL_FIRST_BLOCK + MODEL_SMALLEST_BLOCK + 1)
        return MODEL_TOO_SMALL;
    if (words > MODEL_MOST_WORDS)
        return MODEL_TOO_LARGE;
    *model = (struct tag_model){.policy = policy,
                                .address = address + skipped,
                                .top = words - 1,
                                .live = {model->live.at, 0, model->live.capacity},
                                .free = {model->free.at, 0, model->free.capacity},
                                .waste = 50};
    spans_insert(&model->free, 0,
                 (struct model_span){MODEL_FIRST_BLOCK, model->top - MODEL_FIRST_BLOCK});
    return MODEL_OK;
}

struct model_answer tag_model_allocate(struct tag_model *model, uint64_t alignment, uint64_t bytes)
{
    if (__builtin_popcountll(alignment) != 1)
        return failure(MODEL_BAD_ALIGNMENT);
    struct model_span block = model->policy->take(model, tag_model_words(bytes), alignment);
    if (!block.size) {
        model->refusals++;
        return failure(MODEL_NO_SPACE);
    }
    spans_insert(&model->live, model->live.count, block);
    note_peak(model);
    return success(block.start);
}

struct model_answer tag_model_find(const struct tag_model *model, uint64_t pointer)
{
    uint64_t block = (pointer - model->address) / MODEL_WORD - 1;
    if (pointer % MODEL_WORD != 0 || block < MODEL_FIRST_BLOCK ||
        block > model->top - MODEL_SMALLEST_BLOCK)
        return failure(MODEL_WILD_POINTER);
    if (spans_starting_at(&model->live, block) == model->live.count)
        return failure(MODEL_NOT_IN_USE);
    return success(block);
}

struct model_answer tag_model_release(struct tag_model *model, uint64_t pointer)
{
    if (pointer == 0)
        return success(0);
    struct model_answer found = tag_model_find(model, pointer);
    if (found.done)
        model->policy->give_back(
            model, spans_remove(&model->live, spans_starting_at(&model->live, found.block)));
    return found;
}

struct model_answer tag_model_resize(struct tag_model *model, uint64_t pointer, uint64_t bytes)
{
    if (pointer == 0)
        return tag_model_allocate(model, 1, bytes);
    struct model_answer found = tag_model_find(model, pointer);
    if (!found.done)
        return found;
    struct model_span *block = &model->live.at[spans_starting_at(&model->live, found.block)];
    if (model->policy->stretch(model, block, tag_model_words(bytes))) {
        note_peak(model);
        return found;
    }
    struct model_answer moved = tag_model_allocate(model, 1, bytes);
    if (moved.done)
        tag_model_release(model, pointer);
    return moved;
}
