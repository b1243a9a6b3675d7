/* The ring heap against its exact model. */
#include "fuzz/harness/exact.h"
#include "models/ring_model.h"
#include "ring_heap.h"

static struct ring_heap heap;

static struct locking {
    bool hooked;
    unsigned taken; /* since the last call ended */
} locking;

static void after_call(void)
{
    hp_expect(HP_RULE_LOCKS, "times that a call takes the lock", locking.hooked, locking.taken);
    locking.taken = 0;
}

#define ring_release ring_free
#define HEAP(name) ring_##name
#define POLICY ring_policy
#include "fuzz/targets/shared/tag_adapter.h"

enum {
    CODE_WASTE = TAG_CODE_FIRST_OWN,
    CODE_LOCKS
};

static void expect_context(const void *context)
{
    hp_expect(HP_RULE_LOCKS, "a lock hook gets its context", true, context == &locking);
}

static void lock(void *context)
{
    expect_context(context);
    locking.taken++;
    hp_report_lock();
}

static void unlock(void *context)
{
    expect_context(context);
    hp_report_unlock();
}

static void set_locks(bool wanted)
{
    locking = (struct locking){wanted, 0};
    ring_on_lock(&heap, wanted ? lock : NULL, wanted ? unlock : NULL, &locking);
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

static void take_step(const struct hp_step *step)
{
    if (step->code == CODE_WASTE) {
        model->waste = hp_size(step, 0);
        ring_set_waste(&heap, (size_t)model->waste);
        after_call();
    } else if (step->code == CODE_LOCKS) {
        set_locks(step->value[0] != 0);
    } else {
        take_shared_step(step);
    }
}

static void tailor(struct hp_dialect *dialect)
{
    static const struct hp_operation operations[] = {
        {"waste", "s", .weight = 10},
        {"locks", "n", {4}, .weight = 2},
    };
    tailor_shared(dialect);
    hp_offer(dialect, CODE_WASTE, operations, sizeof operations / sizeof *operations);
}

const struct hp_adapter hp_adapter = {.name = "ring",
                                      .promises = HP_DETECTS_MISUSE | HP_BALANCES_LOCKS,
                                      .init = init,
                                      TAG_ADAPTER_FUNCTIONS};

const struct hp_exact_target hp_exact_target = {tailor, take_step, tag_metadata_cell, judge_damage};
