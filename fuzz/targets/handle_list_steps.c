#include "fuzz/targets/handle_list_steps.h"

#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/contents.h"
#include "fuzz/harness/core/exact.h"
#include "fuzz/harness/core/memory.h"
#include "fuzz/harness/core/steps.h"
#include "fuzz/targets/handle_oracle.h"
#include "handle_lists.h"

#define ITEM sizeof(uint32_t)

/* The model of a list: a copy of its items from before the call, which the step then edits. */
static struct {
    uint32_t *items;
    size_t length;
    size_t capacity;
} copy;

static uint32_t *items_of(handle_id list)
{
    return (uint32_t *)(uintptr_t)(MODEL->address + handle_model_find(MODEL, list).offset);
}

static void make_room_for(size_t length)
{
    if (length <= copy.capacity)
        return;
    copy.capacity = 2 * length;
    copy.items = hp_reallocate(copy.items, copy.capacity, ITEM);
}

static void copy_list(handle_id list)
{
    copy.length = (size_t)handle_model_find(MODEL, list).bytes / ITEM;
    expect_value("a list's length", copy.length, handle_list_length(HEAP, list));
    expect_calls(1);
    make_room_for(copy.length);
    for (size_t at = 0; at < copy.length; at++)
        copy.items[at] = items_of(list)[at];
}

/* Tells the harness of the list's new size, which fills it afresh. */
static void expect_list(handle_id list)
{
    size_t bytes = expect_info(list).bytes;
    const uint32_t *items = items_of(list);
    for (size_t at = 0; at < copy.length; at++)
        hp_expect(HP_RULE_CONTENTS, "an item of the list", copy.items[at], items[at]);
    struct hp_block *block = block_behind(list);
    if (!block) {
        hp_adopt(reference_to(list), bytes);
    } else if (!handle_model_find(MODEL, list).in_use) {
        hp_block_retire(block);
    } else {
        block->size = 0;
        hp_adopt_resized(block, block->reference, bytes);
    }
}

static const char *reach_item(handle_id handle, size_t index)
{
    struct model_handle found = handle_model_find(MODEL, handle);
    bool beyond = found.present && index >= found.bytes / ITEM;
    return beyond ? "out of range" : handle_model_reach(MODEL, handle);
}

void take_load_and_store(handle_id handle, size_t index, uint32_t value)
{
    copy_list(handle);
    predict(reach_item(handle, index));
    struct handle_result loaded = handle_load(HEAP, handle, index);
    expect_value("the item", expect_answer(loaded.status) ? copy.items[index] : 0, loaded.value);
    if (expect_answer(handle_store(HEAP, handle, index, value))) {
        copy.items[index] = value;
        expect_list(handle);
    }
}

static bool load_item(handle_id handle, size_t index, uint32_t *item)
{
    predict(reach_item(handle, index));
    struct handle_result loaded = handle_load(HEAP, handle, index);
    *item = loaded.value;
    return expect_answer(loaded.status);
}

static bool store_item(handle_id handle, size_t index, uint32_t item)
{
    predict(reach_item(handle, index));
    return expect_answer(handle_store(HEAP, handle, index, item));
}

/* The piece may move at any time, so the item is put back. The rule on contents then tells whether it
 * was read and written in the right place. */
void take_store_amid_calls(handle_id handle, size_t index, uint32_t value)
{
    uint32_t first = 0, second = 0;
    if (!load_item(handle, index, &first) || !store_item(handle, index, value) ||
        !load_item(handle, index, &second))
        return;
    expect_value("the item", value, second);
    store_item(handle, index, first);
}

/* Returns the handle that the call is to give. */
static handle_id predict_piece(handle_id handle, uint64_t bytes, const char *status)
{
    if (handle != HANDLE_NONE) {
        predict(status);
        return handle;
    }
    handle = handle_model_next_handle(MODEL);
    status = handle_model_new(MODEL, bytes);
    predict(status);
    return handle_model_is_ok(status) ? handle : HANDLE_NONE;
}

static bool lacks_handle(handle_id handle)
{
    if (handle != HANDLE_NONE || may_add_handle())
        return false;
    hp_skip("that needs a higher most-handles");
    return true;
}

static bool expect_list_result(struct handle_list_result result, handle_id list, uint32_t item)
{
    bool done = expect_layer_answer(result.status);
    expect_value("the handle to keep", list, result.list);
    expect_value("the item taken", item, result.item);
    return done;
}

handle_id take_put(handle_id array, bool at_end, size_t index, uint32_t value)
{
    if (lacks_handle(array))
        return array;
    copy_list(array);
    index = at_end ? copy.length : index;
    uint64_t bytes = index < MODEL_MOST_BYTES ? ((uint64_t)index + 1) * ITEM : UINT64_MAX;
    handle_id kept = predict_piece(
        array, bytes, index < copy.length ? "ok" : handle_model_resize(MODEL, array, bytes));
    if (expect_list_result(at_end ? handle_list_append(HEAP, array, value)
                                  : handle_array_put(HEAP, array, index, value),
                           kept, 0)) {
        make_room_for(index + 1);
        while (copy.length <= index)
            copy.items[copy.length++] = 0;
        copy.items[index] = value;
        expect_list(kept);
    }
    return kept;
}

static const char *take_from_model(handle_id list, size_t index)
{
    if (index >= copy.length)
        return list == HANDLE_NONE ? "out of range" : reach_item(list, index);
    return copy.length == 1 ? handle_model_release(MODEL, list)
                            : handle_model_resize(MODEL, list, (copy.length - 1) * ITEM);
}

static void expect_taken(handle_id list, size_t index, struct handle_list_result result)
{
    bool done = result.status == HANDLE_OK && index < copy.length;
    if (!expect_list_result(result, done && copy.length == 1 ? HANDLE_NONE : list,
                            done ? copy.items[index] : 0))
        return;
    for (copy.length--; index < copy.length; index++)
        copy.items[index] = copy.items[index + 1];
    expect_list(list);
}

void take_take(handle_id list, size_t index)
{
    copy_list(list);
    predict(take_from_model(list, index));
    expect_taken(list, index, handle_list_take(HEAP, list, index));
}

void take_pop(handle_id list)
{
    copy_list(list);
    predict(take_from_model(list, copy.length - 1));
    expect_taken(list, copy.length - 1, handle_list_pop(HEAP, list));
}

void take_remove(handle_id list, uint32_t index)
{
    copy_list(list);
    uint32_t value = index < copy.length ? copy.items[index] : index;
    /* A second copy of the value shows whether the first is the one found. */
    if (index < copy.length)
        items_of(list)[copy.length - 1] = copy.items[copy.length - 1] = value;
    size_t first = 0;
    while (first < copy.length && copy.items[first] != value)
        first++;
    bool is_list = list == HANDLE_NONE || handle_model_find(MODEL, list).present;
    const char *absent = is_list ? "not found" : handle_model_reach(MODEL, list);

    predict(first < copy.length ? "ok" : absent);
    struct handle_result found = handle_list_find(HEAP, list, value);
    expect_value("the index found", expect_layer_answer(found.status) ? first : 0, found.value);

    predict(first < copy.length ? take_from_model(list, first) : absent);
    expect_taken(list, first, handle_list_remove(HEAP, list, value));
    if (handle_model_find(MODEL, list).locked)
        hp_contents_write(block_behind(list));
}

handle_id take_open(handle_id overlay, size_t bytes)
{
    if (lacks_handle(overlay))
        return overlay;
    bool present = handle_model_find(MODEL, overlay).present;
    handle_id kept =
        predict_piece(overlay, bytes, present ? "ok" : handle_model_refill(MODEL, overlay, bytes));
    handle_model_set_locked(MODEL, kept, true);
    struct handle_overlay_result result = handle_overlay_open(HEAP, overlay, bytes);
    bool done = expect_layer_answer(result.status);
    expect_value("the handle to keep", kept, result.overlay);
    expect_value("whether the overlay must be loaded", done && !present, result.must_load);
    expect_value("whether the address is the piece's", true, result.data == expect_info(kept).data);
    if (done && !present) {
        copy.length = 0;
        expect_list(kept);
    }
    return kept;
}

void take_close(handle_id overlay)
{
    struct model_handle found = handle_model_find(MODEL, overlay);
    predict(handle_model_set_locked(MODEL, overlay, false));
    if (found.present)
        handle_model_mark(MODEL, overlay, true, found.tag);
    expect_layer_answer(handle_overlay_close(HEAP, overlay));
}
