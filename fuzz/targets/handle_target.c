/* The handle heap against its exact model. */
#include <heapproof.h>

#include "fuzz/harness/core/arena.h"
#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/exact.h"
#include "fuzz/harness/core/steps.h"
#include "fuzz/targets/handle_list_steps.h"
#include "fuzz/targets/handle_oracle.h"
#include "fuzz/targets/shared/turns.h"
#include "models/handle_judge.h"

#define USUAL_MOST_HANDLES 24

enum {
    CODE_LOCK = HP_FIRST_OWN_CODE,
    CODE_UNLOCK,
    CODE_PURGEABLE,
    CODE_TAG,
    CODE_REFILL,
    CODE_STORE,
    CODE_PUT,
    CODE_APPEND,
    CODE_TAKE,
    CODE_POP,
    CODE_REMOVE,
    CODE_OPEN,
    CODE_CLOSE,
    CODE_INVENT,
    CODE_LIST,
    CODE_RESET,
    CODE_HOOKS,
    CODE_ODD_INIT,
    CODE_MOST_HANDLES
};

static void *init(void *arena, size_t bytes)
{
    hp_soil(HEAP, sizeof *HEAP);
    handle_oracle.most_handles = USUAL_MOST_HANDLES;
    set_lock_hooks(false, false);
    predict(handle_model_init(MODEL, (uintptr_t)arena, bytes));
    return expect_layer_answer(handle_init(HEAP, arena, bytes)) ? HEAP : NULL;
}

static void *allocate(void *heap, size_t bytes)
{
    if (!may_add_handle())
        return NULL;
    handle_id next = handle_model_next_handle(MODEL);
    predict(handle_model_new(MODEL, bytes));
    struct handle_result result = handle_new(heap, bytes);
    expect_value("the new handle", expect_answer(result.status) ? next : HANDLE_NONE, result.value);
    return reference_to(result.value);
}

static void set_locked(handle_id handle, bool locked)
{
    predict(handle_model_set_locked(MODEL, handle, locked));
    expect_answer(locked ? handle_lock(HEAP, handle) : handle_unlock(HEAP, handle));
}

static bool try_release(handle_id handle)
{
    predict(handle_model_release(MODEL, handle));
    return expect_answer(handle_release(HEAP, handle));
}

/* To the harness a release cannot fail, so a locked piece is unlocked once it has been refused. */
static void release(void *unused, void *reference)
{
    (void)unused;
    handle_id handle = handle_behind(reference);
    while (!try_release(handle)) {
        bool is_locked = handle_model_find(own_model(), handle).locked;
        set_locked(handle, false);
        if (!is_locked) {
            hp_report_misuse();
            return;
        }
    }
}

static bool try_resize(handle_id handle, size_t bytes)
{
    predict(handle_model_resize(MODEL, handle, bytes));
    return expect_answer(handle_resize(HEAP, handle, bytes));
}

static void *resize(void *unused, void *reference, size_t bytes)
{
    (void)unused;
    return try_resize(handle_behind(reference), bytes) ? reference : NULL;
}

static void *locate(void *unused, void *reference)
{
    (void)unused;
    struct hp_block *block = hp_block_of(reference);
    /* Another call may have purged it before its resize returned. */
    if (block && !block->size)
        follow_purge(block);
    return expect_info(handle_behind(reference)).data;
}

static const char *check(void *unused)
{
    (void)unused;
    return expect_heap();
}

static void set_purgeable(handle_id handle, bool purgeable)
{
    predict(handle_model_mark(MODEL, handle, purgeable, handle_model_find(MODEL, handle).tag));
    expect_answer(handle_set_purgeable(HEAP, handle, purgeable));
}

static void set_tag(handle_id handle, uint8_t tag)
{
    predict(handle_model_mark(MODEL, handle, handle_model_find(MODEL, handle).purgeable, tag));
    expect_answer(handle_set_tag(HEAP, handle, tag));
}

static void take_refill(handle_id handle, size_t bytes)
{
    predict(handle_model_refill(MODEL, handle, bytes));
    if (expect_answer(handle_refill(HEAP, handle, bytes)))
        hp_adopt_resized(block_behind(handle), reference_to(handle), bytes);
}

/* Gives every call a number that is no handle. */
static void take_invent(handle_id handle)
{
    if (handle_model_find(MODEL, handle).in_use) {
        hp_skip("that handle is in use");
        return;
    }
    expect_info(handle);
    set_locked(handle, true);
    set_locked(handle, false);
    set_purgeable(handle, true);
    set_tag(handle, 1);
    take_refill(handle, 1);
    take_load_and_store(handle, 0, 1);
    take_remove(handle, 0);
    take_close(handle);
    try_resize(handle, 1);
    try_release(handle);
}

static void expect_next(handle_id after)
{
    handle_id seen = handle_next(HEAP, after), next = HANDLE_NONE;
    for (handle_id handle = own_model()->entries; handle > after; handle--)
        next = handle_model_find(own_model(), handle).in_use ? handle : next;
    hp_expect(HP_RULE_MODEL_ORDER, "the next handle", next, seen);
    expect_calls(1);
}

static void expect_recovery(uintptr_t address)
{
    handle_id seen = handle_recover(HEAP, (void *)address), owner = HANDLE_NONE;
    for (handle_id handle = 1; handle <= own_model()->entries; handle++) {
        struct model_handle found = handle_model_find(own_model(), handle);
        owner = found.present && MODEL->address + found.offset == address ? handle : owner;
    }
    expect_value("the handle recovered", owner, seen);
    expect_calls(1);
}

/* Lists the handles, and recovers each from its piece, and none from just beside a piece. */
static void take_list(void)
{
    for (handle_id handle = MODEL->entries + 2; handle-- > 0;) {
        struct model_handle found = handle_model_find(MODEL, handle);
        uintptr_t address = (uintptr_t)(MODEL->address + found.offset);
        expect_next(handle);
        expect_recovery(found.present ? address : 0);
        expect_recovery(address + 4);
    }
    expect_next(UINT32_MAX);
}

static void take_reset(void)
{
    handle_model_reset(MODEL);
    hp_turn_take();
    while (hp_live.count)
        hp_block_retire(hp_live.blocks[hp_live.count - 1]);
    handle_reset(HEAP);
    expect_calls(1);
}

static bool only_looks(const struct hp_step *step)
{
    return step->code == HP_CHECK || step->code == CODE_LIST;
}

static bool only_labels(const struct hp_step *step)
{
    return step->code >= CODE_LOCK && step->code <= CODE_TAG;
}

/* Every call is atomic, even among others about the same piece. The harness could not follow a block
 * that a reset ends while it is being served. */
static bool conflict(const struct hp_step *step, const struct hp_step *under_way, bool usually)
{
    if (step->code == CODE_RESET)
        return !only_looks(under_way);
    return usually && !only_labels(step) && !only_labels(under_way);
}

/* An init that has to fail, on the heap in use: it must leave that heap alone. */
static void take_odd_init(bool too_large)
{
    void *arena = too_large ? hp_arena.start : NULL;
    size_t smallest_too_large = (size_t)(MODEL_MOST_BYTES + MODEL_WORD);
    size_t bytes = too_large ? smallest_too_large + -(uintptr_t)arena % 8 : hp_arena.bytes;
    predict(handle_model_init(MODEL, (uintptr_t)arena, bytes));
    expect_layer_answer(handle_init(HEAP, arena, bytes));
}

static void take_heap_step(uint8_t code, uint32_t number)
{
    if (code == CODE_INVENT)
        take_invent(number);
    else if (code == CODE_LIST)
        take_list();
    else if (code == CODE_RESET)
        take_reset();
    else if (code == CODE_HOOKS)
        set_lock_hooks(number & 1, number & 2);
    else if (code == CODE_ODD_INIT)
        take_odd_init(number != 0);
    else
        handle_oracle.most_handles = number < MODEL_MOST_HANDLES ? number : MODEL_MOST_HANDLES;
}

static void take_step(void *unused, const struct hp_operand *operands)
{
    const struct hp_step *step = hp_now.taking;
    (void)unused, (void)operands;
    if (step->code >= CODE_INVENT) {
        take_heap_step(step->code, (uint32_t)step->value[0]);
        return;
    }
    handle_id handle = handle_named(step->value[0]);
    uint32_t number = (uint32_t)step->value[1];
    switch (step->code) {
    case CODE_LOCK:
    case CODE_UNLOCK:
        set_locked(handle, step->code == CODE_LOCK);
        break;
    case CODE_PURGEABLE:
        set_purgeable(handle, number != 0);
        break;
    case CODE_TAG:
        set_tag(handle, (uint8_t)number);
        break;
    case CODE_REFILL:
        take_refill(handle, (size_t)step->value[1]);
        break;
    case CODE_STORE:
        (hp_overlap.is_on ? take_store_amid_calls
                          : take_load_and_store)(handle, (size_t)step->value[1], ~number);
        break;
    case CODE_PUT:
        hp_name(step->result,
                block_behind(take_put(handle, false, (size_t)step->value[1], ~number)));
        break;
    case CODE_APPEND:
        hp_name(step->result, block_behind(take_put(handle, true, 0, number)));
        break;
    case CODE_TAKE:
        take_take(handle, (size_t)step->value[1]);
        break;
    case CODE_POP:
        take_pop(handle);
        break;
    case CODE_REMOVE:
        take_remove(handle, number);
        break;
    case CODE_OPEN:
        hp_name(step->result, block_behind(take_open(handle, (size_t)step->value[1])));
        break;
    default:
        take_close(handle);
    }
}

static const struct hp_own_operation operations[] = {
    HP_MODELLED("lock", "r", take_step, 0, 35),
    HP_MODELLED("unlock", "r", take_step, 0, 12),
    HP_MODELLED("purgeable", "rn", take_step, 0, 35, .typical = {0, 6}),
    HP_MODELLED("tag", "rn", take_step, 0, 5, .typical = {0, 256}),
    HP_MODELLED("refill", "rs", take_step, 0, 15),
    HP_MODELLED("store", "rs", take_step, 0, 4),
    HP_MODELLED("put", "rs", take_step, HP_GIVES_BLOCK, 6),
    HP_MODELLED("append", "rw", take_step, HP_GIVES_BLOCK, 8),
    HP_MODELLED("take", "rs", take_step, 0, 4),
    HP_MODELLED("pop", "r", take_step, 0, 6),
    HP_MODELLED("remove", "rn", take_step, 0, 6, .typical = {0, 12}),
    HP_MODELLED("open", "rs", take_step, HP_GIVES_BLOCK, 10),
    HP_MODELLED("close", "r", take_step, 0, 10),
    HP_MODELLED("invent", "n", take_step, 0, 3, .typical = {32}),
    HP_MODELLED("list", "", take_step, 0, 4),
    HP_MODELLED("reset", "", take_step, 0, 1),
    HP_MODELLED("hooks", "n", take_step, 0, 4, .typical = {4}),
    HP_MODELLED("odd-init", "n", take_step, 0, 1, .typical = {2}),
    HP_MODELLED("most-handles", "n", take_step, 0, 1, .typical = {MODEL_MOST_HANDLES}),
    {0},
};

/* Every cell of the table, and then the latest released handle. */
static uint32_t *metadata_cell(uint32_t index)
{
    uint32_t cells = 4 * MODEL->entries;
    index %= cells + 1;
    return index < cells ? handle_table_cell(MODEL, index) : (uint32_t *)&HEAP->latest;
}

const struct hp_adapter hp_adapter = {
    .name = "handle",
    .alignment = 8,
    .promises = HP_DETECTS_MISUSE | HP_THREAD_SAFE,
    .traits = HP_RESIZE_ZERO_KEEPS,
    .init = init,
    .allocate = allocate,
    .release = release,
    .resize = resize,
    .check = check,
    .locate = locate,
    .operations = operations,
    .also_thread_safe =
        "check, double-frees, lock, unlock, purgeable, tag, refill, store, list, reset",
};

const struct hp_exact_target hp_exact_target = {0, metadata_cell, expect_judgement, share_heap,
                                                conflict};
