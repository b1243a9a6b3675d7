/* The Pascal heap against its exact model. */
#include "models/pascal_model.h"
#include "pascal_heap.h"

static struct pascal_heap heap;

static void after_call(void)
{
}

#define pascal_allocate pascal_new
#define pascal_allocate_zeroed pascal_new_zeroed
#define pascal_allocate_aligned pascal_new_aligned
#define HEAP(name) pascal_##name
#define POLICY pascal_policy
#include "fuzz/targets/shared/tag_adapter.h"

enum {
    CODE_DISPOSE = TAG_CODE_FIRST_OWN,
    CODE_GROW,
    CODE_HOOK
};

static void expect_end(const void *end, uint64_t top)
{
    hp_expect(HP_RULE_MODEL_RESULT, "the heap's end, in bytes from its start",
              (top + 1) * MODEL_WORD, (uintptr_t)end - model->address);
}

/* The model has made the same call already, so its reserve says what is to be granted. */
static bool on_full(void *context, void *end, size_t bytes)
{
    uint64_t granted = hp_arena.reserve - model->reserve;
    hp_expect(HP_RULE_MODEL_RESULT, "the hook gets its context", true, context == model);
    expect_end(end, model->top - granted / MODEL_WORD);
    hp_expect(HP_RULE_MODEL_RESULT, "the hook is asked for no more than a heap may have", true,
              bytes / MODEL_WORD + model->top + 1 <= MODEL_MOST_WORDS || granted);
    if (bytes <= hp_arena.reserve)
        hp_expect(HP_RULE_MODEL_RESULT, "bytes asked of the hook", granted, bytes);
    return hp_arena_grow(bytes);
}

static void set_hook(bool wanted)
{
    model->has_hook = wanted;
    pascal_on_full(&heap, wanted ? on_full : NULL, model);
}

static void *init(void *arena, size_t bytes)
{
    if (!start_heap(arena, bytes))
        return NULL;
    model->reserve = hp_arena.reserve;
    if (hp_arena.reserve)
        set_hook(true);
    return &heap;
}

static void take_dispose(const struct hp_step *step)
{
    const struct hp_block *named = hp_named(step->value[0]);
    void *pointer = named ? named->reference : NULL;
    size_t bytes = (size_t)step->value[1];
    struct hp_block *block = hp_block_of(pointer);
    struct model_answer answer = pascal_model_dispose(model, (uintptr_t)pointer, bytes);
    if (answer.done)
        hp_block_expose(block);
    else
        hp_blocks_expose();
    tag_predict(answer, pointer);
    tag_expect_status(pascal_dispose(&heap, pointer, bytes));
    if (answer.done)
        hp_block_retire(block);
    else
        hp_blocks_hide();
    HP_OUTCOME("%s", answer.status);
}

static void take_grow(size_t bytes)
{
    /* Promising memory that is not there is the caller's fault, unless the heap must refuse. */
    if (bytes > model->reserve && bytes / MODEL_WORD + model->top + 1 <= MODEL_MOST_WORDS) {
        hp_skip("the reserve is smaller than that");
        return;
    }
    struct model_answer answer = pascal_model_grow(model, bytes);
    if (answer.done) {
        hp_arena_grow(bytes);
        model->reserve -= bytes;
    }
    tag_predict(answer, NULL);
    tag_expect_status(pascal_grow(&heap, bytes));
    expect_end(pascal_end(&heap), model->top);
    HP_OUTCOME("%s", answer.status);
}

static void take_step(void *unused, const struct hp_operand *operands)
{
    const struct hp_step *step = hp_now.taking;
    (void)unused, (void)operands;
    if (step->code == CODE_DISPOSE)
        take_dispose(step);
    else if (step->code == CODE_GROW)
        take_grow((size_t)step->value[0]);
    else
        set_hook(step->value[0] != 0);
}

static const struct hp_own_operation operations[] = {
    TAG_OPERATIONS,
    HP_MODELLED("dispose", "rs", take_step, 0, 30, .code = TAG_CODE_FIRST_OWN - HP_FIRST_OWN_CODE),
    HP_MODELLED("grow", "s", take_step, 0, 8),
    HP_MODELLED("hook", "n", take_step, 0, 3, .typical = {3}),
    {0},
};

const struct hp_adapter hp_adapter = {
    .name = "pascal", .promises = HP_DETECTS_MISUSE, .init = init, TAG_ADAPTER_FUNCTIONS};

const struct hp_exact_target hp_exact_target = {HP_ODD_ALIGNMENTS | HP_RESERVES, tag_metadata_cell,
                                                judge_damage, NULL, NULL};
