#include "fuzz/harness/core/holdings.h"

#include "fuzz/harness/core/counters.h"
#include "fuzz/harness/core/finding.h"

unsigned hp_locks_held[HP_TASKS];

/* A lock that is taken twice is here twice. */
static struct {
    struct holding {
        const void *lock;
        unsigned task;
        bool is_shared;
    } * all;
    size_t count, capacity;
} holdings;

void hp_forget_locks(void)
{
    while (holdings.count)
        hp_locks_held[holdings.all[--holdings.count].task] = 0;
}

unsigned hp_holder_against(const void *lock, unsigned task, bool to_share)
{
    for (size_t at = 0; at < holdings.count; at++) {
        const struct holding *holding = &holdings.all[at];
        if (holding->lock == lock && holding->task != task && !(to_share && holding->is_shared))
            return holding->task;
    }
    return HP_TASKS;
}

/* Any of the running call's, for NULL. */
static struct holding *own_holding(const void *lock)
{
    for (size_t at = holdings.count; at-- > 0;)
        if (holdings.all[at].task == hp_overlap.task && (!lock || holdings.all[at].lock == lock))
            return &holdings.all[at];
    return NULL;
}

bool hp_holds_lock(const void *lock)
{
    return own_holding(lock);
}

bool hp_try_lock(const void *lock, enum hp_lock_kind kind)
{
    const struct holding *own = own_holding(lock);
    bool to_share = kind == HP_SHARED_LOCK;
    if (hp_holder_against(lock, hp_overlap.task, to_share) < HP_TASKS ||
        (own && kind != HP_NESTING_LOCK && !(to_share && own->is_shared)))
        return false;
    if (holdings.count == holdings.capacity) {
        holdings.capacity = 2 * holdings.capacity + 8;
        holdings.all = hp_reallocate(holdings.all, holdings.capacity, sizeof *holdings.all);
    }
    holdings.all[holdings.count++] = (struct holding){lock, hp_overlap.task, to_share};
    hp_locks_held[hp_overlap.task]++;
    hp_counters->locks++;
    return true;
}

void hp_take_lock(const void *lock, enum hp_lock_kind kind)
{
    hp_wait_for_lock(lock, kind == HP_SHARED_LOCK);
    if (hp_try_lock(lock, kind))
        return;
    hp_blame_caller();
    hp_violation(HP_RULE_DEADLOCK, "a call that can go on",
                 "it waits for a lock that it holds itself");
}

static void drop_holding(struct holding *holding)
{
    *holding = holdings.all[--holdings.count];
    hp_locks_held[hp_overlap.task]--;
}

void hp_give_lock(const void *lock)
{
    struct holding *own = own_holding(lock);
    if (own) {
        drop_holding(own);
        return;
    }
    hp_blame_caller();
    hp_violation(HP_RULE_LOCKS, "the lock to be held", "it was given back while free");
}

void hp_drop_all_locks(void)
{
    for (struct holding *own; (own = own_holding(NULL));)
        drop_holding(own);
}
