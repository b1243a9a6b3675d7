#include "models/bins_model.h"

#include <stdlib.h>

#define HEADER_BYTES 4

uint32_t bins_model_bin(uint64_t size)
{
    uint32_t halvings = 0;
    if (size < 56)
        return (uint32_t)size + 6;
    for (; size >= 16; size /= 2)
        halvings++;
    return 32 + 8 * halvings + (uint32_t)size;
}

static uint64_t words_to_hold(uint64_t bytes)
{
    uint64_t words = bytes / BINS_MODEL_WORD + (bytes % BINS_MODEL_WORD > HEADER_BYTES ? 2 : 1);
    return words < BINS_MODEL_SMALLEST ? BINS_MODEL_SMALLEST : words;
}

static uint64_t bytes_to_next_word(uint64_t address)
{
    return -address % BINS_MODEL_WORD;
}

static uint64_t whole_words_at(uint64_t address, uint64_t bytes)
{
    uint64_t odd = bytes_to_next_word(address);
    return address && bytes > odd ? (bytes - odd) / BINS_MODEL_WORD : 0;
}

static void reserve_entries(struct bins_model *model, size_t count)
{
    if (count <= model->capacity)
        return;
    model->capacity = 2 * count + 32;
    model->blocks = reallocarray(model->blocks, model->capacity, sizeof *model->blocks);
    if (!model->blocks)
        _Exit(2);
}

static void insert_entry(struct bins_model *model, size_t index, uint64_t start, uint64_t size,
                         enum bins_model_kind kind)
{
    reserve_entries(model, model->count + 1);
    for (size_t at = model->count++; at > index; at--)
        model->blocks[at] = model->blocks[at - 1];
    model->blocks[index] = (struct bins_model_block){
        .start = (uint32_t)start, .size = (uint32_t)size, .kind = (uint8_t)kind};
}

static void join_with_next(struct bins_model *model, size_t index)
{
    model->blocks[index].size += model->blocks[index + 1].size;
    for (model->count--; ++index < model->count;)
        model->blocks[index] = model->blocks[index + 1];
}

/* The block keeps `size` words, and the rest becomes an entry of the same kind. */
static void split_entry(struct bins_model *model, size_t index, uint64_t size)
{
    struct bins_model_block whole = model->blocks[index];
    insert_entry(model, index + 1, whole.start + size, whole.size - size, whole.kind);
    model->blocks[index].size = (uint32_t)size;
}

static bool is_free_entry(const struct bins_model *model, size_t index)
{
    return index < model->count && model->blocks[index].kind == BINS_MODEL_FREE;
}

static void make_entry_free(struct bins_model *model, size_t index)
{
    if (is_free_entry(model, index + 1))
        join_with_next(model, index);
    if (index && is_free_entry(model, index - 1))
        join_with_next(model, --index);
    struct bins_model_block *block = &model->blocks[index];
    block->kind = BINS_MODEL_FREE;
    block->bin = (uint8_t)bins_model_bin(block->size);
    block->birth = ++model->births;
}

static struct bins_model_answer answer_of(const char *status, enum bins_model_effect effect)
{
    return (struct bins_model_answer){.status = status, .effect = effect};
}

/* Cuts a live entry down to `size`, or one word more, and counts it as used. */
static struct bins_model_answer hand_out_entry(struct bins_model *model, size_t index,
                                               uint64_t size)
{
    if (model->blocks[index].size >= size + BINS_MODEL_SMALLEST) {
        split_entry(model, index, size);
        make_entry_free(model, index + 1);
    }
    struct bins_model_block block = model->blocks[index];
    model->used += block.size;
    model->peak = model->peak < model->used ? model->used : model->peak;
    return (struct bins_model_answer){BINS_MODEL_OK, BINS_MODEL_CHANGE, block.start, block.size, 0};
}

/* The newest block of the lowest bin, from this one up, that has any; or the count. */
static size_t newest_entry_from(const struct bins_model *model, uint32_t bin)
{
    const struct bins_model_block *best = NULL;
    for (size_t at = 0; at < model->count; at++) {
        const struct bins_model_block *block = &model->blocks[at];
        if (block->kind == BINS_MODEL_FREE && block->bin >= bin &&
            (!best || block->bin < best->bin ||
             (block->bin == best->bin && block->birth > best->birth)))
            best = block;
    }
    return best ? (size_t)(best - model->blocks) : model->count;
}

static size_t entry_to_take(const struct bins_model *model, uint64_t size)
{
    size_t index = newest_entry_from(model, bins_model_bin(size));
    bool is_short = index < model->count && model->blocks[index].size < size;
    return is_short ? newest_entry_from(model, bins_model_bin(size) + 1) : index;
}

struct bins_model_answer bins_model_allocate(struct bins_model *model, uint64_t alignment,
                                             uint64_t bytes)
{
    if (!alignment || (alignment & (alignment - 1)))
        return answer_of(BINS_MODEL_OK, BINS_MODEL_NOTHING);
    uint64_t size = words_to_hold(bytes);
    uint64_t slack = alignment > BINS_MODEL_WORD ? alignment / BINS_MODEL_WORD + 1 : 0;
    size_t index = entry_to_take(model, size + slack);
    if (index == model->count) {
        model->refusals += model->refusals != INT32_MAX;
        return answer_of(BINS_MODEL_OK, BINS_MODEL_REFUSAL);
    }
    model->blocks[index].kind = BINS_MODEL_LIVE;
    uint64_t payload = model->address + model->blocks[index].start * BINS_MODEL_WORD;
    uint64_t padding = (-payload & (alignment - 1)) / BINS_MODEL_WORD;
    if (padding) {
        split_entry(model, index, padding == 1 ? slack : padding);
        make_entry_free(model, index++);
    }
    return hand_out_entry(model, index, size);
}

const struct bins_model_block *bins_model_at(const struct bins_model *model, uint64_t word)
{
    for (size_t low = 0, high = model->count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (model->blocks[middle].start == word)
            return &model->blocks[middle];
        if (model->blocks[middle].start < word)
            low = middle + 1;
        else
            high = middle;
    }
    return NULL;
}

struct bins_model_answer bins_model_find(const struct bins_model *model, uint64_t pointer)
{
    uint64_t word = (pointer - model->address) / BINS_MODEL_WORD;
    if (!pointer)
        return answer_of(BINS_MODEL_OK, BINS_MODEL_NOTHING);
    if (pointer < model->address || pointer % BINS_MODEL_WORD || word < model->first ||
        word + BINS_MODEL_SMALLEST > model->top)
        return answer_of(BINS_MODEL_WILD_POINTER, BINS_MODEL_MISUSE);
    const struct bins_model_block *block = bins_model_at(model, word);
    if (!block || block->kind != BINS_MODEL_LIVE)
        return answer_of(BINS_MODEL_NOT_IN_USE, BINS_MODEL_MISUSE);
    return (struct bins_model_answer){BINS_MODEL_OK, BINS_MODEL_QUESTION, block->start, block->size,
                                      0};
}

static size_t index_of_entry(const struct bins_model *model, uint32_t word)
{
    return (size_t)(bins_model_at(model, word) - model->blocks);
}

struct bins_model_answer bins_model_release(struct bins_model *model, uint64_t pointer)
{
    struct bins_model_answer found = bins_model_find(model, pointer);
    if (!found.block)
        return found;
    model->used -= found.size;
    make_entry_free(model, index_of_entry(model, found.block));
    return (struct bins_model_answer){BINS_MODEL_OK, BINS_MODEL_CHANGE, .freed = found.block};
}

struct bins_model_answer bins_model_resize(struct bins_model *model, uint64_t pointer,
                                           uint64_t bytes)
{
    struct bins_model_answer found = bins_model_find(model, pointer);
    uint64_t size = words_to_hold(bytes);
    if (!pointer)
        return bins_model_allocate(model, 1, bytes);
    if (!found.block)
        return found;
    if (found.size == size || found.size == size + 1) {
        found.effect = BINS_MODEL_NOTHING;
        return found;
    }
    size_t index = index_of_entry(model, found.block);
    uint32_t above = is_free_entry(model, index + 1) ? model->blocks[index + 1].size : 0;
    if (found.size + above >= size) {
        if (above)
            join_with_next(model, index);
        model->used -= found.size;
        return hand_out_entry(model, index, size);
    }
    struct bins_model_answer moved = bins_model_allocate(model, 1, bytes);
    if (moved.block)
        moved.freed = bins_model_release(model, pointer).freed;
    return moved;
}

static struct bins_model_answer append_free_entry(struct bins_model *model, uint64_t start,
                                                  uint64_t top)
{
    insert_entry(model, model->count, start, top - start, BINS_MODEL_FREE);
    make_entry_free(model, model->count - 1);
    model->top = (uint32_t)top;
    return (struct bins_model_answer){BINS_MODEL_OK, BINS_MODEL_CHANGE, .freed = (uint32_t)start};
}

struct bins_model_answer bins_model_init(struct bins_model *model, uint64_t address, uint64_t bytes,
                                         uint64_t reach)
{
    uint64_t top = whole_words_at(address, bytes), furthest = reach / BINS_MODEL_WORD;
    if (top >= BINS_MODEL_LIMIT)
        return answer_of(BINS_MODEL_OUT_OF_REACH, BINS_MODEL_NOTHING);
    furthest = furthest < top ? top : furthest;
    furthest = furthest < BINS_MODEL_LIMIT ? furthest : BINS_MODEL_LIMIT - 1;
    uint32_t first = (bins_model_bin(furthest) + 3) / 2;
    if (first + BINS_MODEL_SMALLEST > top)
        return answer_of(BINS_MODEL_TOO_SMALL, BINS_MODEL_NOTHING);
    *model = (struct bins_model){.address = address + bytes_to_next_word(address),
                                 .first = first,
                                 .blocks = model->blocks,
                                 .capacity = model->capacity};
    return append_free_entry(model, first, top);
}

/* The number of the first whole word at an address that is not below the heap. */
static uint64_t first_word_at(const struct bins_model *model, uint64_t address)
{
    return (address + bytes_to_next_word(address) - model->address) / BINS_MODEL_WORD;
}

const char *bins_model_objection(const struct bins_model *model, uint64_t address, uint64_t bytes)
{
    uint64_t words = whole_words_at(address, bytes), top = first_word_at(model, address) + words;
    if (words <= BINS_MODEL_SMALLEST)
        return BINS_MODEL_TOO_SMALL;
    if (address < model->address || first_word_at(model, address) < model->top)
        return BINS_MODEL_NOT_ABOVE;
    if (top >= BINS_MODEL_LIMIT || bins_model_bin(top) > 2 * model->first - 2)
        return BINS_MODEL_OUT_OF_REACH;
    return NULL;
}

struct bins_model_answer bins_model_add(struct bins_model *model, uint64_t address, uint64_t bytes)
{
    const char *objection = bins_model_objection(model, address, bytes);
    if (objection)
        return answer_of(objection, BINS_MODEL_NOTHING);
    uint64_t start = first_word_at(model, address), top = start + whole_words_at(address, bytes);
    if (start > model->top) {
        start++;
        insert_entry(model, model->count, model->top, start - model->top, BINS_MODEL_FENCE);
    }
    return append_free_entry(model, start, top);
}

void bins_model_copy(struct bins_model *copy, const struct bins_model *model)
{
    reserve_entries(copy, model->count);
    struct bins_model own = *copy;
    *copy = *model;
    copy->blocks = own.blocks;
    copy->capacity = own.capacity;
    for (size_t at = 0; at < model->count; at++)
        copy->blocks[at] = model->blocks[at];
}
