/* Three temporary pools over one parameter stack. The harness's live blocks are the slots that are
 * reachable: `alloc` takes a slot and pushes it, and `free` takes it out of every root. */
#include <heapproof.h>

#include "fuzz/harness/core/arena.h"
#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/exact.h"
#include "fuzz/harness/core/finding.h"
#include "fuzz/harness/core/steps.h"
#include "fuzz/targets/temp_oracle.h"

enum {
    CODE_POOL = HP_FIRST_OWN_CODE,
    CODE_INSTALL,
    CODE_LAY_OUT,
    CODE_HOOKS,
    CODE_NEXT,
    CODE_LITTER,
    CODE_COLLECT,
    CODE_RECLAIM,
    CODE_LIST,
    CODE_PUSH,
    CODE_OVERRUN,
    CODE_NULLS,
    CODE_DUP,
    CODE_HOLD,
    CODE_PROTECT,
    CODE_DROP,
    CODE_RELEASE,
    CODE_RESET
};

enum {
    HOOK_AUXILIARY = 1,
    HOOK_SEARCH = 2,
    HOOK_FINALISER = 4
};

static struct paired_pool *const pools = temp_oracle.pools;
static struct root_model *const roots = &temp_oracle.roots;

/* Each pool keeps to a third of the arena, as keeping pools apart is their caller's duty. */
static size_t share_bytes(void)
{
    return hp_arena.bytes / POOLS;
}

static uintptr_t share_start(const struct paired_pool *pool)
{
    return (uintptr_t)hp_arena.start + (size_t)(pool - pools) * share_bytes();
}

static struct paired_pool *pool_of(const void *slot)
{
    return &pools[((uintptr_t)slot - (uintptr_t)hp_arena.start) / share_bytes()];
}

static void *init(void *arena, size_t bytes)
{
    static const size_t slot_bytes[POOLS] = {20, 104, 1000};
    /* 16, 16 and 4 in the default arena. */
    const size_t slots[POOLS] = {1 + (bytes + 29) % POOL_MODEL_SLOTS, TEMP_DEFAULT_SLOTS, 4};
    bool any = false;
    oracle_start();
    for (size_t at = 0; at < POOLS; at++) {
        oracle_init(&pools[at], slots[at], slot_bytes[at]);
        any |= oracle_lay_out(&pools[at], share_start(&pools[at]), share_bytes());
    }
    /* The last pool keeps the hooks that temp_init gave it. */
    oracle_set_hooks(&pools[0], true, true, true);
    oracle_set_hooks(&pools[1], true, true, false);
    hp_poison(arena, bytes);
    HP_OUTCOME("%zu, %zu and %zu slots", pools[0].model.count, pools[1].model.count,
               pools[2].model.count);
    return any ? pools : NULL;
}

static void *pushed(void *slot)
{
    if (!slot || roots->parameters.depth == roots->parameters.capacity)
        return NULL;
    root_list_push(&roots->parameters, (uintptr_t)slot);
    oracle_publish_roots();
    return slot;
}

static void *allocate(void *unused, size_t bytes)
{
    (void)unused;
    for (size_t at = 0; at < POOLS; at++)
        if (bytes <= pools[at].model.slot_bytes && pools[at].model.count)
            return pushed(oracle_take(&pools[at]));
    return NULL;
}

static void release(void *unused, void *slot)
{
    (void)unused;
    root_list_remove(&roots->parameters, (uintptr_t)slot);
    root_list_remove(&roots->auxiliary, (uintptr_t)slot);
    root_list_remove(&roots->elsewhere, (uintptr_t)slot);
    oracle_publish_roots();
}

static size_t usable_size(void *unused, void *slot)
{
    (void)unused;
    return pool_of(slot)->model.slot_bytes;
}

/* Roots that the pool does not watch go too, or they would dangle once it did. */
static void retire_unreachable(void)
{
    for (size_t at = hp_live.count; at-- > 0;) {
        struct hp_block *block = hp_live.blocks[at];
        const struct pool_model *model = &pool_of(block->reference)->model;
        uintptr_t address = (uintptr_t)block->reference;
        if (pool_model_has(model, address) && pool_model_reaches(model, address))
            continue;
        release(NULL, block->reference);
        hp_block_retire(block);
    }
}

static void take_pool(struct paired_pool *pool, size_t slots, size_t slot_bytes)
{
    /* More slots than the tables have are asked for only when that has to be refused. */
    bool too_many = slots > POOL_MOST_SLOTS;
    oracle_init(pool, too_many ? slots : slots % (POOL_MODEL_SLOTS + 1), slot_bytes);
}

/* An offset into the pool's share, or for `max-N` an address near the end of all memory. */
static uintptr_t address_operand(const struct paired_pool *pool, const struct hp_step *step)
{
    size_t value = (size_t)step->value[1];
    return step->base[1] == HP_MAX_MINUS ? value : share_start(pool) + value;
}

static void take_new_slots(struct paired_pool *pool, const struct hp_step *step)
{
    bool single = step->code == CODE_INSTALL;
    uintptr_t start = address_operand(pool, step);
    size_t bytes = single ? pool->model.slot_bytes : (size_t)step->value[2];
    struct pool_model trial = pool->model;
    if (single)
        pool_model_install(&trial, start);
    else
        pool_model_lay_out(&trial, start, bytes);
    if (trial.count != pool->model.count &&
        !hp_lies_within((void *)start, bytes, (void *)share_start(pool), share_bytes()))
        hp_skip("that memory is not this pool's to have");
    else if (single)
        oracle_install(pool, start);
    else
        oracle_lay_out(pool, start, bytes);
}

static void take_next(struct paired_pool *pool, uint32_t name)
{
    void *slot = pushed(oracle_get_next(pool));
    hp_name(name, slot ? hp_adopt(slot, pool->model.slot_bytes) : NULL);
}

/* Any number, or an address that may be inside a slot or become one. */
static void take_push(uintptr_t item)
{
    for (size_t at = 0; at < POOLS; at++) {
        if (pool_model_has(&pools[at].model, item)) {
            hp_skip("that is the address of a slot");
            return;
        }
    }
    root_list_push(&roots->parameters, item);
    oracle_publish_roots();
}

/* Tries what reads a stack while that is deeper than its capacity. */
static void take_overrun(struct paired_pool *pool, struct root_list *stack)
{
    size_t depth = stack->depth;
    stack->depth = stack->capacity + 1;
    oracle_publish_roots();
    oracle_collect(pool, false);
    oracle_collect(pool, true);
    oracle_take(pool);
    /* Only a stack that the pool watches is sure to keep this address from being installed. */
    if (stack == &roots->parameters || pool->model.has_auxiliary)
        oracle_install(pool, TEMP_ALIGNMENT);
    if (stack == &roots->auxiliary) {
        oracle_protect(0);
        oracle_release(0);
    }
    stack->depth = depth;
    oracle_publish_roots();
}

static void take_pool_step(struct paired_pool *pool, const struct hp_step *step)
{
    uint64_t operand = step->value[1];
    switch (step->code) {
    case CODE_POOL:
        take_pool(pool, (size_t)operand, (size_t)step->value[2]);
        break;
    case CODE_HOOKS:
        oracle_set_hooks(pool, operand & HOOK_AUXILIARY, operand & HOOK_SEARCH,
                         operand & HOOK_FINALISER);
        break;
    case CODE_NEXT:
        take_next(pool, step->result);
        break;
    case CODE_LITTER:
        for (uint64_t left = operand % (POOL_MODEL_SLOTS + 2); left; left--)
            oracle_take(pool);
        break;
    case CODE_COLLECT:
    case CODE_RECLAIM:
        oracle_collect(pool, step->code == CODE_RECLAIM);
        break;
    case CODE_LIST:
        oracle_list(pool, (size_t)(operand % POOL_MODEL_SLOTS));
        break;
    case CODE_PUSH:
        take_push(address_operand(pool, step));
        break;
    case CODE_OVERRUN:
        take_overrun(pool, operand % 2 ? &roots->auxiliary : &roots->parameters);
        break;
    case CODE_NULLS:
        oracle_pass_nulls(pool);
        break;
    default:
        take_new_slots(pool, step);
    }
}

/* `hold` and `protect` move a slot off the parameter stack, as storing it in a variable does. */
static void take_slot_step(uint8_t code, const struct hp_block *block)
{
    if (!block || !block->live) {
        hp_skip("that is no reachable slot");
        return;
    }
    uintptr_t slot = (uintptr_t)block->reference;
    if (code == CODE_DUP) {
        pushed(block->reference);
        return;
    }
    if (code == CODE_HOLD)
        root_list_push(&roots->elsewhere, slot);
    else if (!oracle_protect(slot))
        return;
    oracle_release(0); /* compares the auxiliary stack before it is written over */
    root_list_remove(&roots->parameters, slot);
    oracle_publish_roots();
}

static void take_step(void *unused, const struct hp_operand *operands)
{
    const struct hp_step *step = hp_now.taking;
    (void)unused, (void)operands;
    if (step->code < CODE_DUP) {
        take_pool_step(&pools[step->value[0] % POOLS], step);
    } else if (step->code < CODE_DROP) {
        take_slot_step(step->code, hp_named(step->value[0]));
    } else if (step->code == CODE_DROP) {
        root_list_drop(&roots->parameters, (size_t)step->value[0]);
        oracle_publish_roots();
    } else if (step->code == CODE_RELEASE) {
        oracle_release((size_t)step->value[0]);
    } else {
        oracle_reset();
    }
    retire_unreachable();
}

static const struct hp_own_operation operations[] = {
    HP_MODELLED("pool", "nns", take_step, 0, 8, .typical = {POOLS, POOL_MODEL_SLOTS + 1}),
    HP_MODELLED("install", "ns", take_step, 0, 20, .typical = {POOLS}),
    HP_MODELLED("lay-out", "nss", take_step, 0, 15, .typical = {POOLS}),
    HP_MODELLED("hooks", "nn", take_step, 0, 8, .typical = {POOLS, 8}),
    HP_MODELLED("next", "n", take_step, HP_GIVES_BLOCK, 25, .typical = {POOLS}),
    HP_MODELLED("litter", "nn", take_step, 0, 20, .typical = {POOLS, POOL_MODEL_SLOTS}),
    HP_MODELLED("collect", "n", take_step, 0, 12, .typical = {POOLS}),
    HP_MODELLED("reclaim", "n", take_step, 0, 12, .typical = {POOLS}),
    HP_MODELLED("list", "nn", take_step, 0, 4, .typical = {POOLS, 20}),
    HP_MODELLED("push", "ns", take_step, 0, 10, .typical = {POOLS}),
    HP_MODELLED("overrun", "nn", take_step, 0, 4, .typical = {POOLS, 2}),
    HP_MODELLED("nulls", "n", take_step, 0, 1, .typical = {POOLS}),
    HP_MODELLED("dup", "r", take_step, 0, 10),
    HP_MODELLED("hold", "r", take_step, 0, 20),
    HP_MODELLED("protect", "r", take_step, 0, 30),
    HP_MODELLED("drop", "n", take_step, 0, 10, .typical = {4}),
    HP_MODELLED("release", "n", take_step, 0, 8, .typical = {4}),
    HP_MODELLED("reset", "", take_step, 0, 3),
    {0},
};

const struct hp_adapter hp_adapter = {.name = "temp",
                                      .alignment = 8,
                                      .init = init,
                                      .allocate = allocate,
                                      .release = release,
                                      .usable_size = usable_size,
                                      .check = oracle_check,
                                      .operations = operations};

const struct hp_exact_target hp_exact_target = {0, oracle_metadata_cell, oracle_judge_damage, NULL,
                                                NULL};
