/* The bins heap against its exact model. */
#include <heapproof.h>

#include "fuzz/harness/core/arena.h"
#include "fuzz/harness/core/damage.h"
#include "fuzz/harness/core/exact.h"
#include "fuzz/harness/core/steps.h"
#include "fuzz/harness/core/tasks.h"
#include "fuzz/targets/bins_damage.h"
#include "fuzz/targets/bins_gaps.h"
#include "fuzz/targets/bins_oracle.h"
#include "fuzz/targets/bins_survey.h"
#include "models/bins_judge.h"

#define REACH_SETTINGS 33

/* In the order of `own_steps`. */
enum bins_step_code {
    CODE_LIST = HP_FIRST_OWN_CODE,
    CODE_HANDLER,
    CODE_LOCKS,
    CODE_ODD_INIT,
    CODE_ODD_ADD,
    CODE_GIVE_NULL,
    CODE_RESIZE_INSIDE,
    CODE_SIZE_INSIDE,
    CODE_DOUBT,
    CODE_SPOIL,
    CODE_RELINK,
    CODE_MISFILE,
    CODE_REFUSALS
};

static struct bins_heap *const the_heap = &bins_oracle.heap;
static struct bins_model *const the_model = &bins_oracle.model;

/* A reach of 0 stands for bins_init. */
static bool make_heap(struct bins_model *model, void *arena, size_t bytes, size_t reach)
{
    bins_predict(bins_model_init(model, (uintptr_t)arena, bytes, reach), NULL);
    enum bins_status status = reach ? bins_init_reaching(the_heap, arena, bytes, reach)
                                    : bins_init(the_heap, arena, bytes);
    bins_expect_init(status);
    return status == BINS_OK;
}

static void *on_init(void *arena, size_t bytes)
{
    size_t setting = hp_choose(REACH_SETTINGS);
    size_t reach = setting == REACH_SETTINGS - 1 ? SIZE_MAX : bytes / 2 + ((size_t)1 << setting);
    bins_oracle_start();
    return make_heap(the_model, arena, bytes, setting ? reach : 0) ? the_heap : NULL;
}

static int on_add_memory(void *unused, void *memory, size_t bytes)
{
    (void)unused;
    struct bins_model_answer answer = bins_model_add(the_model, (uintptr_t)memory, bytes);
    if (answer.effect == BINS_MODEL_CHANGE)
        bins_gap_fill();
    bins_predict(answer, NULL);
    enum bins_status status = bins_add(the_heap, memory, bytes);
    bins_expect_status(status);
    return status == BINS_OK;
}

static void *on_allocate(void *unused, size_t bytes)
{
    (void)unused;
    bins_predict(bins_model_allocate(the_model, 1, bytes), NULL);
    return bins_expect_block(bins_allocate(the_heap, bytes));
}

static void *on_allocate_zeroed(void *unused, size_t count, size_t size)
{
    (void)unused;
    uint64_t bytes = 0;
    bool wraps = __builtin_mul_overflow(count, size, &bytes);
    bins_predict(bins_model_allocate(the_model, 1, wraps ? UINT64_MAX : bytes), NULL);
    uint8_t *block = bins_expect_block(bins_allocate_zeroed(the_heap, count, size));
    /* The harness looks at the bytes requested. This heap promises the rest as well. */
    for (uint64_t at = bytes, usable = bins_predicted_bytes(); block && at < usable; at++)
        hp_expect(HP_RULE_ZERO_FILL, "a usable byte after those requested", 0, block[at]);
    return block;
}

static void *on_allocate_aligned(void *unused, size_t alignment, size_t bytes)
{
    (void)unused;
    bins_predict(bins_model_allocate(the_model, alignment, bytes), NULL);
    return bins_expect_block(bins_allocate_aligned(the_heap, alignment, bytes));
}

/* Dirt or a block's contents may forge a header by chance, which the heap is allowed to believe.
 * That one is wiped for the call. The oracle has seen to it that the heap itself leaves none. */
static void predict_for_pointer(struct bins_model_answer answer, const void *pointer)
{
    uintptr_t word = ((uintptr_t)pointer - (uintptr_t)the_model->address) / BINS_MODEL_WORD;
    if (answer.effect == BINS_MODEL_MISUSE && !hp_overlap.is_on && word >= the_model->first &&
        word < the_model->top &&
        bins_judge_pointer(the_model, bins_oracle_cells(), (uint32_t)word) &&
        !bins_model_at(the_model, word))
        hp_wound(bins_oracle_cells() + 2 * word - 1, 0);
    bins_predict(answer, pointer);
}

static void *on_resize(void *unused, void *block, size_t bytes)
{
    (void)unused;
    predict_for_pointer(bins_model_resize(the_model, (uintptr_t)block, bytes), block);
    void *resized = bins_expect_block(bins_resize(the_heap, block, bytes));
    hp_damage_undo();
    return resized;
}

static void release_either_way(void *block, bool is_checked)
{
    struct bins_model_answer answer = bins_model_release(the_model, (uintptr_t)block);
    enum bins_status status = BINS_OK;
    predict_for_pointer(answer, block);
    if (is_checked || answer.effect == BINS_MODEL_MISUSE)
        status = bins_release_checked(the_heap, block);
    else
        bins_release(the_heap, block);
    bins_expect_status(status);
    hp_damage_undo();
    if (status != BINS_OK)
        hp_report_misuse();
}

static void on_release(void *unused, void *block)
{
    (void)unused;
    release_either_way(block, hp_choose(2));
}

static size_t on_usable_size(void *unused, void *block)
{
    (void)unused;
    predict_for_pointer(bins_model_find(the_model, (uintptr_t)block), block);
    size_t bytes = bins_expect_usable_size(bins_usable_size(the_heap, block));
    hp_damage_undo();
    return bytes;
}

static const char *on_check(void *unused)
{
    (void)unused;
    return bins_survey();
}

/* An init that has to fail, on the heap in use: it must leave that heap alone. */
static void try_odd_init(uint64_t which)
{
    struct bins_model scratch = {0};
    uint8_t *arena = hp_arena.start;
    size_t too_large = (size_t)(BINS_MODEL_LIMIT * BINS_MODEL_WORD) + -(uintptr_t)arena % 8;
    if (which == 0)
        make_heap(&scratch, NULL, hp_arena.bytes, 0);
    else if (which == 1)
        make_heap(&scratch, arena, too_large, 0);
    else
        make_heap(&scratch, arena, (size_t)(which % 96), 0);
}

static void try_odd_add(uintptr_t place, size_t bytes)
{
    uintptr_t address = place ? (uintptr_t)hp_arena.start + place : 0;
    const char *objection = bins_model_objection(the_model, address, bytes);
    if (!objection || address > UINTPTR_MAX - BINS_MODEL_WORD) {
        hp_skip("the heap could take that memory, which is not there");
        return;
    }
    on_add_memory(NULL, (void *)address, bytes);
    HP_OUTCOME("%s", objection);
}

static void try_null(void)
{
    release_either_way(NULL, false);
    release_either_way(NULL, true);
    on_usable_size(NULL, NULL);
}

static void try_inside(const struct hp_block *block, uintptr_t offset, bool resizes)
{
    void *pointer = block ? (void *)((uintptr_t)block->reference + offset) : NULL;
    if (!pointer || hp_block_of(pointer)) {
        hp_skip("that is the address of a live block, or NULL");
        return;
    }
    if (resizes)
        on_resize(NULL, pointer, block->requested);
    else
        on_usable_size(NULL, pointer);
    HP_OUTCOME("reported as misuse");
}

/* For a pointer that may be a block's no longer, even while its release is under way. */
static void try_doubt(const struct hp_block *block, bool resizes)
{
    if (!block)
        hp_skip("that name has no block, as its request was refused or skipped");
    else if (resizes && !bins_model_find(the_model, (uintptr_t)block->reference).block)
        on_resize(NULL, block->reference, 1);
    else
        on_usable_size(NULL, block->reference);
}

/* Damage that still passes for a block is only asked about, as a release would spread it. */
static void try_spoil(const struct hp_block *block, uint64_t index, uint32_t mask)
{
    if (!block || !block->live) {
        hp_skip("that name has no live block");
        return;
    }
    void *pointer = block->reference;
    struct bins_model_answer answer = bins_model_find(the_model, (uintptr_t)pointer);
    uint32_t *cell = bins_cell_beside(answer.block, index);
    hp_wound(cell, *cell ^ mask);
    answer.size = bins_judge_pointer(the_model, bins_oracle_cells(), answer.block);
    if (!answer.size)
        answer = (struct bins_model_answer){BINS_MODEL_NOT_IN_USE, .effect = BINS_MODEL_MISUSE};
    bins_gaps_expose();
    bins_predict(answer, pointer);
    bins_expect_usable_size(bins_usable_size(the_heap, pointer));
    bins_gaps_hide();
    if (!answer.size) {
        bins_predict(answer, pointer);
        bins_expect_block(bins_resize(the_heap, pointer, block->requested + 64));
        bins_predict(answer, pointer);
        bins_expect_status(bins_release_checked(the_heap, pointer));
    }
    hp_damage_undo();
    HP_OUTCOME("%s", answer.status);
}

/* No script has the time for 2^31 refusals. */
static void bring_refusals_near_limit(uint64_t left)
{
    the_model->refusals = INT32_MAX - (uint32_t)(left % INT32_MAX);
    the_heap->refusals = (int32_t)the_model->refusals;
}

static void on_own_step(void *unused, const struct hp_operand *operands)
{
    const struct hp_step *step = hp_now.taking;
    const uint64_t *value = step->value;
    (void)unused, (void)operands;
    switch (step->code) {
    case CODE_LIST:
        bins_survey_list((size_t)(value[0] % (the_model->count + 3)));
        break;
    case CODE_HANDLER:
        bins_oracle_set_hooks(bins_oracle.hooks.lock, value[0] != 0);
        break;
    case CODE_LOCKS:
        bins_oracle_set_hooks(value[0] != 0, bins_oracle.hooks.on_misuse);
        break;
    case CODE_ODD_INIT:
        try_odd_init(value[0]);
        break;
    case CODE_ODD_ADD:
        try_odd_add((uintptr_t)value[0], (size_t)value[1]);
        break;
    case CODE_GIVE_NULL:
        try_null();
        break;
    case CODE_DOUBT:
        try_doubt(hp_named(value[0]), value[1] != 0);
        break;
    case CODE_SPOIL:
        try_spoil(hp_named(value[0]), value[1], (uint32_t)value[2]);
        break;
    case CODE_RELINK:
        bins_relink(value[0], value[1], value[2]);
        break;
    case CODE_MISFILE:
        bins_misfile(value[0], value[1]);
        break;
    case CODE_REFUSALS:
        bring_refusals_near_limit(value[0]);
        break;
    default:
        try_inside(hp_named(value[0]), (uintptr_t)value[1], step->code == CODE_RESIZE_INSIDE);
    }
}

/* A doubt may overlap any release, and nothing else: a call that gives a block would poison it
 * again while the doubt is looking for a header there. */
static bool steps_conflict(const struct hp_step *step, const struct hp_step *under_way,
                           bool usually)
{
    if (step->code == CODE_DOUBT || under_way->code == CODE_DOUBT)
        return step->code != HP_FREE && under_way->code != HP_FREE;
    return usually;
}

static const struct hp_own_operation own_steps[] = {
    HP_MODELLED("list", "n", on_own_step, 0, 4, .typical = {24}),
    HP_MODELLED("handler", "n", on_own_step, 0, 6, .typical = {3}),
    HP_MODELLED("locks", "n", on_own_step, 0, 6, .typical = {3}),
    HP_MODELLED("odd-init", "n", on_own_step, 0, 1, .typical = {4}),
    HP_MODELLED("odd-add", "ss", on_own_step, 0, 3),
    HP_MODELLED("give-null", "", on_own_step, 0, 2),
    HP_MODELLED("resize-inside", "rn", on_own_step, 0, 3, .typical = {0, 48}),
    HP_MODELLED("size-inside", "rn", on_own_step, 0, 3, .typical = {0, 48}),
    HP_MODELLED("doubt", "rn", on_own_step, 0, 5, .typical = {0, 2}),
    HP_MODELLED("spoil", "rnw", on_own_step, 0, 8, .typical = {0, 5}),
    HP_MODELLED("relink", "nnn", on_own_step, 0, 4, .typical = {6, 6, 128}),
    HP_MODELLED("misfile", "nn", on_own_step, 0, 3, .typical = {6, 6}),
    HP_MODELLED("refusals", "n", on_own_step, 0, 1, .typical = {4}),
    {0},
};

const struct hp_adapter hp_adapter = {
    .name = "bins",
    .alignment = 8,
    .promises = HP_DETECTS_MISUSE | HP_BALANCES_LOCKS | HP_THREAD_SAFE,
    .traits = HP_RESIZE_ZERO_KEEPS | HP_RESIZE_NULL_ALLOCATES,
    .also_thread_safe = "check, add_memory, double-frees, doubt",
    .init = on_init,
    .add_memory = on_add_memory,
    .allocate = on_allocate,
    .allocate_zeroed = on_allocate_zeroed,
    .allocate_aligned = on_allocate_aligned,
    .resize = on_resize,
    .release = on_release,
    .usable_size = on_usable_size,
    .check = on_check,
    .operations = own_steps,
};

const struct hp_exact_target hp_exact_target = {
    HP_ODD_ALIGNMENTS, bins_record_cell, bins_survey_damage, bins_oracle_share, steps_conflict};
