/* The adapter functions and the operations that both boundary-tag targets have. Before including
 * this, a target defines `heap`, and:
 *
 *   HEAP(name)     the heap's function for one of the calls below
 *   POLICY         its model's policy
 *   after_call()   whatever else it checks after each call
 */
#ifndef HP_TAG_ADAPTER_H
#define HP_TAG_ADAPTER_H

#include <heapproof.h>

#include "fuzz/harness/core/arena.h"
#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/exact.h"
#include "fuzz/harness/core/finding.h"
#include "fuzz/harness/core/steps.h"
#include "fuzz/targets/shared/tag_forgery.h"
#include "fuzz/targets/shared/tag_oracle.h"

enum tag_code {
    TAG_CODE_LIST = HP_FIRST_OWN_CODE,
    TAG_CODE_HANDLER,
    TAG_CODE_ODD_INIT,
    TAG_CODE_FROM_NULL,
    TAG_CODE_RESIZE_INSIDE,
    TAG_CODE_SIZE_INSIDE,
    TAG_CODE_RELINK,
    TAG_CODE_FORGE,
    TAG_CODE_FIRST_OWN = HP_FIRST_OWN_CODE + 16
};

static struct tag_model *const model = &tag_oracle.model;

static void set_misuse_handler(bool wanted)
{
    tag_oracle.has_misuse_handler = wanted;
    HEAP(on_misuse)(&heap, wanted ? tag_oracle_on_misuse : NULL, &tag_oracle);
}

static bool start_heap(void *arena, size_t bytes)
{
    hp_soil(&heap, sizeof heap);
    tag_oracle.control = &heap;
    tag_oracle.control_bytes = sizeof heap;
    tag_oracle.used = &heap.tags.used;
    tag_oracle.has_misuse_handler = false;
    const char *predicted = tag_model_init(model, &POLICY, (uintptr_t)arena, bytes);
    enum tag_status status = HEAP(init)(&heap, arena, bytes);
    hp_expect_status(predicted, tag_status_name(status));
    return status == TAG_OK;
}

static void *served(struct tag_result result)
{
    after_call();
    return tag_expect_result(result);
}

static void *allocate(void *unused, size_t bytes)
{
    (void)unused;
    tag_predict(tag_model_allocate(model, 1, bytes), NULL);
    return served(HEAP(allocate)(&heap, bytes));
}

static void *allocate_zeroed(void *unused, size_t count, size_t size)
{
    (void)unused;
    uint64_t bytes = 0;
    bool wraps = __builtin_mul_overflow(count, size, &bytes);
    tag_predict(tag_model_allocate(model, 1, wraps ? UINT64_MAX : bytes), NULL);
    uint8_t *block = served(HEAP(allocate_zeroed)(&heap, count, size));
    /* The harness looks at the bytes requested. These heaps promise the rest as well. */
    for (uint64_t at = bytes, usable = tag_predicted_usable_size(); block && at < usable; at++)
        hp_expect(HP_RULE_ZERO_FILL, "a usable byte after those requested", 0, block[at]);
    return block;
}

static void *allocate_aligned(void *unused, size_t alignment, size_t bytes)
{
    (void)unused;
    tag_predict(tag_model_allocate(model, alignment, bytes), NULL);
    return served(HEAP(allocate_aligned)(&heap, alignment, bytes));
}

static void *resize(void *unused, void *block, size_t bytes)
{
    (void)unused;
    tag_predict(tag_model_resize(model, (uintptr_t)block, bytes), block);
    return served(HEAP(resize)(&heap, block, bytes));
}

static void release(void *unused, void *block)
{
    (void)unused;
    tag_predict(tag_model_release(model, (uintptr_t)block), block);
    enum tag_status status = HEAP(release)(&heap, block);
    after_call();
    if (tag_expect_status(status))
        hp_report_misuse();
}

static size_t usable_size(void *unused, void *block)
{
    (void)unused;
    tag_predict(block ? tag_model_find(model, (uintptr_t)block) : tag_model_release(model, 0),
                block);
    size_t bytes = HEAP(usable_size)(&heap, block);
    after_call();
    tag_expect_usable_size(bytes);
    return bytes;
}

static void check_list(enum tag_direction direction, size_t capacity)
{
    size_t length = HEAP(list)(&heap, direction, tag_list_room(), capacity);
    after_call();
    tag_expect_list(direction, capacity, length);
}

static struct tag_report walk(void)
{
    struct tag_report report = HEAP(check)(&heap);
    after_call();
    return report;
}

static const char *check(void *unused)
{
    (void)unused;
    const char *wrong = tag_expect_report(walk());
    if (wrong)
        return wrong;
    check_list(TAG_FORWARD, model->free.count + 1);
    tag_expect_statistics(HEAP(statistics)(&heap));
    after_call();
    return NULL;
}

static void judge_damage(void)
{
    tag_expect_judgement(walk());
}

/* An init that has to fail, on the heap in use: it must leave that heap alone. */
static void take_odd_init(bool too_large)
{
    struct tag_model scratch = {0};
    void *arena = too_large ? hp_arena.start : NULL;
    size_t smallest_too_large = (size_t)((MODEL_MOST_WORDS + 1) * MODEL_WORD);
    size_t bytes = too_large ? smallest_too_large + -(uintptr_t)arena % 8 : hp_arena.bytes;
    const char *status = tag_model_init(&scratch, &POLICY, (uintptr_t)arena, bytes);
    tag_predict((struct model_answer){.status = status}, NULL);
    tag_expect_status(HEAP(init)(&heap, arena, bytes));
}

static void take_from_null(const struct hp_step *step)
{
    size_t bytes = (size_t)step->value[0];
    release(NULL, NULL);
    usable_size(NULL, NULL);
    void *block = resize(NULL, NULL, bytes);
    hp_name(step->result, block ? hp_adopt(block, bytes) : NULL);
}

static void take_misuse_inside(const struct hp_step *step)
{
    const struct hp_block *block = hp_named(step->value[0]);
    void *pointer =
        block ? (void *)((uintptr_t)block->reference + (uintptr_t)step->value[1]) : NULL;
    if (!pointer || hp_block_of(pointer)) {
        hp_skip("that is the address of a live block, or NULL");
        return;
    }
    hp_blocks_expose();
    if (step->code == TAG_CODE_RESIZE_INSIDE)
        resize(NULL, pointer, block->requested);
    else
        usable_size(NULL, pointer);
    hp_blocks_hide();
    HP_OUTCOME("reported as misuse");
}

static void take_shared_step(void *unused, const struct hp_operand *operands)
{
    const struct hp_step *step = hp_now.taking;
    (void)unused, (void)operands;
    switch (step->code) {
    case TAG_CODE_LIST:
        check_list(TAG_FORWARD, (size_t)step->value[0] % (model->free.count + 3));
        check_list(TAG_BACKWARD, (size_t)step->value[0] % (model->free.count + 3));
        break;
    case TAG_CODE_HANDLER:
        set_misuse_handler(step->value[0] != 0);
        break;
    case TAG_CODE_ODD_INIT:
        take_odd_init(step->value[0] != 0);
        break;
    case TAG_CODE_FROM_NULL:
        take_from_null(step);
        break;
    case TAG_CODE_RELINK:
        tag_relink(step->value[0], step->value[1], step->value[2]);
        break;
    case TAG_CODE_FORGE:
        tag_forge(hp_named(step->value[0]), step->value[1], (uint32_t)step->value[2]);
        break;
    default:
        take_misuse_inside(step);
    }
}

#define TAG_OPERATIONS                                                                             \
    HP_MODELLED("list", "n", take_shared_step, 0, 5, .typical = {24}),                             \
        HP_MODELLED("handler", "n", take_shared_step, 0, 5, .typical = {3}),                       \
        HP_MODELLED("odd-init", "n", take_shared_step, 0, 1, .typical = {3}),                      \
        HP_MODELLED("from-null", "s", take_shared_step, HP_GIVES_BLOCK, 3),                        \
        HP_MODELLED("resize-inside", "rn", take_shared_step, 0, 3, .typical = {0, 48}),            \
        HP_MODELLED("size-inside", "rn", take_shared_step, 0, 3, .typical = {0, 48}),              \
        HP_MODELLED("relink", "nnn", take_shared_step, 0, 4, .typical = {8, 8, 64}),               \
        HP_MODELLED("forge", "rnw", take_shared_step, 0, 4, .typical = {0, 10})

#define TAG_ADAPTER_FUNCTIONS                                                                      \
    .alignment = 8, .traits = HP_RESIZE_ZERO_KEEPS, .allocate = allocate, .release = release,      \
    .resize = resize, .allocate_zeroed = allocate_zeroed, .allocate_aligned = allocate_aligned,    \
    .usable_size = usable_size, .check = check, .operations = operations

#endif
