/* The ring heap against its exact model. */
#include "fuzz/harness/core/exact.h"
#include "fuzz/targets/shared/turns.h"
#include "models/ring_model.h"
#include "ring_heap.h"

static struct ring_heap heap;

static struct locking {
    bool hooked;
    unsigned taken[HP_TASKS]; /* since the last call ended */
} locking;

static void after_call(void)
{
    hp_expect(HP_RULE_LOCKS, "times that a call takes the lock", locking.hooked,
              locking.taken[hp_overlap.task]);
    locking.taken[hp_overlap.task] = 0;
}

#define ring_release ring_free
#define HEAP(name) ring_##name
#define POLICY ring_policy
#include "fuzz/targets/shared/tag_adapter.h"

enum {
    CODE_WASTE = TAG_CODE_FIRST_OWN,
    CODE_LOCKS,
    CODE_DOUBT
};

static void expect_context(const void *context)
{
    hp_expect(HP_RULE_LOCKS, "a lock hook gets its context", true, context == &locking);
}

static void lock(void *context)
{
    expect_context(context);
    locking.taken[hp_overlap.task]++;
    hp_turn_lock();
}

static void unlock(void *context)
{
    expect_context(context);
    hp_report_unlock();
}

static void set_locks(bool wanted)
{
    locking = (struct locking){.hooked = wanted};
    ring_on_lock(&heap, wanted ? lock : NULL, wanted ? unlock : NULL, &locking);
}

static void share(void)
{
    set_locks(true);
    hp_turns_start(tag_copy_model);
}

static void *init(void *arena, size_t bytes)
{
    locking = (struct locking){0};
    tag_oracle.anchor = &heap.anchor;
    if (!start_heap(arena, bytes))
        return NULL;
    check(NULL); /* once with no hooks, as init leaves it */
    set_locks(true);
    return &heap;
}

/* For a pointer that may be a block's no longer, even while its release is under way. */
static void take_doubt(const struct hp_block *block, bool resizes)
{
    if (!block) {
        hp_skip("that name has no block, as its request was refused or skipped");
        return;
    }
    hp_blocks_expose();
    if (resizes && !tag_model_find(model, (uintptr_t)block->reference).done)
        resize(NULL, block->reference, 1);
    else
        usable_size(NULL, block->reference);
    hp_blocks_hide();
}

static bool conflict(const struct hp_step *step, const struct hp_step *under_way, bool usually)
{
    return usually && step->code != CODE_DOUBT && under_way->code != CODE_DOUBT;
}

static void take_step(void *unused, const struct hp_operand *operands)
{
    const struct hp_step *step = hp_now.taking;
    (void)unused, (void)operands;
    if (step->code == CODE_WASTE) {
        model->waste = (size_t)step->value[0];
        hp_turn_take();
        ring_set_waste(&heap, (size_t)model->waste);
        after_call();
    } else if (step->code == CODE_DOUBT) {
        take_doubt(hp_named(step->value[0]), step->value[1] != 0);
    } else {
        set_locks(step->value[0] != 0);
    }
}

static const struct hp_own_operation operations[] = {
    TAG_OPERATIONS,
    HP_MODELLED("waste", "s", take_step, 0, 10, .code = TAG_CODE_FIRST_OWN - HP_FIRST_OWN_CODE),
    HP_MODELLED("locks", "n", take_step, 0, 2, .typical = {4}),
    HP_MODELLED("doubt", "rn", take_step, 0, 5, .typical = {0, 2}),
    {0},
};

const struct hp_adapter hp_adapter = {.name = "ring",
                                      .promises =
                                          HP_DETECTS_MISUSE | HP_BALANCES_LOCKS | HP_THREAD_SAFE,
                                      .also_thread_safe = "check, double-frees, waste, doubt",
                                      .init = init,
                                      TAG_ADAPTER_FUNCTIONS};

const struct hp_exact_target hp_exact_target = {HP_ODD_ALIGNMENTS, tag_metadata_cell, judge_damage,
                                                share, conflict};
