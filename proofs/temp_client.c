/* Callers of the temporary pool, proved from the public contracts alone. They show that the
 * preconditions can be met, and that the contracts promise enough to be of use. */
#include "temp_pool.h"

#define SLOT_BYTES 8
#define ARENA_BYTES 64

/* All that one pool needs, in one object, as TEMP_STORAGE has it. */
struct storage {
    struct temp_pool pool;
    void *addresses[TEMP_DEFAULT_SLOTS];
    temp_mark_cell marks[TEMP_MARK_CELLS(TEMP_DEFAULT_SLOTS)];
};

/*@ predicate is_storage_of(struct storage *storage, struct temp_stack *stack) =
        temp_valid(&storage->pool) && storage->pool.stack == stack &&
        storage->pool.addresses == &storage->addresses[0] &&
        storage->pool.marks == &storage->marks[0] && storage->pool.capacity == TEMP_DEFAULT_SLOTS &&
        storage->pool.auxiliary == \null && storage->pool.search == \null;
    predicate can_share(struct storage *storage, struct temp_stack *stack) = \valid(storage) &&
        stack_writable(stack) && \separated(storage, stack) &&
        \separated(storage, stack->items + (0 .. stack->capacity - 1));
    predicate clear_of_storage(struct storage *storage, integer at, integer bytes) =
        apart(at, bytes, (uintptr_t)&storage->pool, sizeof(struct temp_pool)) &&
        apart(at, bytes, (uintptr_t)&storage->addresses[0], TEMP_DEFAULT_SLOTS * sizeof(void *)) &&
        apart(at, bytes, (uintptr_t)&storage->marks[0], sizeof(temp_mark_cell)); */

/* Makes a pool of two slots over an empty stack. */
/*@ requires memory: can_share(storage, stack) && stack->depth == 0;
    requires slots: well_placed(address(low), SLOT_BYTES) && well_placed(address(high), SLOT_BYTES);
    requires apart: address(low) + SLOT_BYTES <= address(high);
    requires outside: clear_of_storage(storage, address(low), SLOT_BYTES) &&
        clear_of_storage(storage, address(high), SLOT_BYTES);
    assigns *storage;
    ensures valid: is_storage_of(storage, stack);
    ensures installed: storage->pool.count == 2 && storage->addresses[0] == low &&
        storage->addresses[1] == high;
    ensures fresh: !has_mark(storage->pool.marks, 0) && !has_mark(storage->pool.marks, 1); */
void temp_client_start(struct storage *storage, struct temp_stack *stack, void *low, void *high)
{
    enum temp_status status = TEMP_INIT(storage, stack, SLOT_BYTES);
    //@ assert pool_made: status == TEMP_OK && storage->pool.slot_bytes == SLOT_BYTES;
    status = temp_install(&storage->pool, low);
    //@ assert low_accepted: status == TEMP_OK && !has_mark(storage->pool.marks, 0);
    status = temp_install(&storage->pool, high);
    //@ assert high_accepted: status == TEMP_OK;
}

/* Makes a pool over an arena. */
/*@ requires memory: can_share(storage, stack) && stack->depth == 0;
    requires arena: \valid((char *)arena + (0 .. ARENA_BYTES - 1)) &&
        well_placed(address(arena), ARENA_BYTES);
    requires outside: clear_of_storage(storage, address(arena), ARENA_BYTES);
    assigns *storage;
    ensures in_arena: laid_out(&storage->pool, 0, address(arena), address(arena) + ARENA_BYTES); */
void temp_client_lay_out(struct storage *storage, struct temp_stack *stack, void *arena)
{
    enum temp_status status = TEMP_INIT(storage, stack, SLOT_BYTES);
    //@ assert pool_made: status == TEMP_OK && storage->pool.slot_bytes == SLOT_BYTES;
    status = temp_lay_out(&storage->pool, arena, ARENA_BYTES);
    //@ assert arena_accepted: status == TEMP_OK;
}

/* Pushing a marked slot keeps both the invariant and the premise of `spares_reachable`. */
/*@ requires pool: temp_valid(pool) && pool->stack == stack && pool->auxiliary == \null;
    requires stack: stack_writable(stack) && stack->depth < stack->capacity;
    requires slot: reachable_are_marked(pool) && is_slot(pool, index) &&
        has_mark(pool->marks, index);
    assigns stack->depth, stack->items[stack->depth];
    ensures stays_valid: temp_valid(pool) && stacks_fit(pool);
    ensures reachable_are_marked: reachable_are_marked(pool);
    ensures pushed: reachable(pool, pool->addresses[index]) &&
        pool->addresses[index] == \old(pool->addresses[index]); */
void temp_client_push(struct temp_pool *pool, struct temp_stack *stack, size_t index)
{
    //@ assert alone: stands_alone(pool, index);
    /*@ assert distinct: \forall integer i; is_slot(pool, i) && i != index ==>
            pool->addresses[i] != pool->addresses[index]; */
    temp_protect(stack, temp_address(pool, index));
    /*@ assert same_pool: pool->stack == stack && pool->auxiliary == \null &&
            pool->addresses == \at(pool->addresses, Pre) && pool->marks == \at(pool->marks, Pre) &&
            pool->search == \at(pool->search, Pre) && pool->count == \at(pool->count, Pre) &&
            stack->items == \at(stack->items, Pre); */
    /*@ assert same_slots: \forall integer i; 0 <= i < pool->count ==>
            pool->addresses[i] == \at(pool->addresses[i], Pre); */
    /*@ assert same_items: \forall integer k; 0 <= k < \at(stack->depth, Pre) ==>
            stack->items[k] == \at(stack->items[k], Pre); */
    //@ assert on_top: stack->items[\at(stack->depth, Pre)] == pool->addresses[index];
    /*@ assert one_new_root: \forall void *slot; on_stack(stack, slot) ==>
            slot == pool->addresses[index] || on_stack{Pre}(stack, slot); */
    /*@ assert same_roots: \forall integer i; is_slot(pool, i) && i != index &&
            reachable(pool, pool->addresses[i]) ==>
            \at(is_slot(pool, i) && reachable(pool, pool->addresses[i]), Pre); */
}

/* Keeps a value in a reachable slot while any number of results are taken, written and dropped.
 * With a second slot that is not reachable, the pool never runs out. */
/*@ requires pool: temp_valid(pool) && stacks_fit(pool) && reachable_are_marked(pool);
    requires kept: is_slot(pool, kept) && reachable(pool, pool->addresses[kept]);
    requires spare: is_slot(pool, spare) && !reachable(pool, pool->addresses[spare]);
    requires slots: \forall integer i; 0 <= i < pool->count ==> \valid((char *)pool->addresses[i]);
    assigns TEMP_MARKS(pool), TEMP_FINALISING,
        { *(char *)pool->addresses[i] | integer i; 0 <= i < pool->count };
    ensures reads_back: \result == value; */
char temp_client_churn(struct temp_pool *pool, size_t kept, size_t spare, char value, size_t rounds)
{
    (void)spare;
    char *held = temp_address(pool, kept);
    *held = value;
    /*@ loop invariant safe: temp_valid(pool) && reachable_are_marked(pool);
        loop invariant survives: *held == value;
        loop assigns round, TEMP_MARKS(pool), TEMP_FINALISING,
            { *(char *)pool->addresses[i] | integer i; 0 <= i < pool->count };
        loop variant rounds - round; */
    for (size_t round = 0; round < rounds; round++) {
        struct temp_result result = temp_take(pool);
        //@ assert never_exhausted: served(pool, result);
        char *scratch = result.slot;
        *scratch = 0;
    }
    struct temp_report report = temp_check(pool);
    //@ assert walker_agrees: report.broken == TEMP_SOUND;
    return *held;
}

/* Two pools may share a stack: work in one leaves the other as it was. */
/*@ requires pools: temp_valid(one) && temp_valid(other) && one->stack == other->stack;
    requires apart: \separated(&TEMP_MARKS(one), &TEMP_MARKS(other));
    assigns TEMP_MARKS(one), TEMP_FINALISING;
    ensures stays_valid: temp_valid(one) && temp_valid(other);
    ensures slots_kept: marks_kept{Pre, Post}(other); */
void temp_client_share(struct temp_pool *one, struct temp_pool *other)
{
    (void)other;
    temp_take(one);
    /*@ assert same_cells: \forall integer c; 0 <= c < TEMP_MARK_CELLS(other->capacity) ==>
            other->marks[c] == \at(other->marks[c], Pre); */
}
