/* The temporary pool. temp_pool.h gives the rules and the contracts. */
#include "temp_pool.h"

#include "pointers.h"
#include "temp_marks.h"

/* Roots. */

/*@ requires ready: temp_controls(pool);
    assigns \nothing;
    ensures value: \result != 0 <==> stacks_fit(pool); */
static bool can_search_stacks(const struct temp_pool *pool)
{
    return pool->stack->depth <= pool->stack->capacity &&
           (pool->auxiliary == NULL || pool->auxiliary->depth <= pool->auxiliary->capacity);
}

/*@ requires ready: stack == \null ||
        (\valid_read(stack) && \valid_read(stack->items + (0 .. stack->depth - 1)));
    assigns \nothing;
    ensures value: \result != 0 <==> on_stack(stack, slot); */
static bool stack_holds(const struct temp_stack *stack, const void *slot)
{
    if (stack == NULL)
        return false;
    /*@ loop invariant not_yet: \forall integer k; 0 <= k < item ==> stack->items[k] != slot;
        loop assigns item;
        loop variant stack->depth - item; */
    for (size_t item = 0; item < stack->depth; item++)
        if (stack->items[item] == slot)
            return true;
    return false;
}

/*@ requires ready: temp_controls(pool) && stacks_fit(pool);
    assigns \nothing;
    ensures value: \result != 0 <==> stacked(pool, slot); */
static bool is_stacked(const struct temp_pool *pool, const void *slot)
{
    return stack_holds(pool->stack, slot) || stack_holds(pool->auxiliary, slot);
}

/*@ requires ready: temp_controls(pool) && stacks_fit(pool);
    assigns \nothing;
    ensures value: \result != 0 <==> reachable(pool, slot); */
static bool is_reachable(const struct temp_pool *pool, void *slot)
{
    bool found = is_stacked(pool, slot);
    if (!found && pool->search != NULL) {
        //@ calls temp_any_search;
        found = pool->search(pool->search_context, slot);
    }
    return found;
}

/* Making a pool. */

/* The bytes from `at` up to a multiple of 8. */
/*@ assigns \nothing;
    ensures value: at + \result == first_aligned(at) && \result < TEMP_ALIGNMENT;
    ensures aligns: is_aligned(at + \result); */
static size_t padding_after(uintptr_t at)
{
    return (TEMP_ALIGNMENT - at % TEMP_ALIGNMENT) % TEMP_ALIGNMENT;
}

/*@ assigns \nothing;
    ensures value: \result != 0 <==> well_placed(at, bytes); */
static bool is_well_placed(uintptr_t at, size_t bytes)
{
    return at != 0 && at % TEMP_ALIGNMENT == 0 && bytes <= UINTPTR_MAX - at;
}

/*@ requires not_empty: other_bytes > 0;
    assigns \nothing;
    ensures value: \result != 0 <==> !apart(at, bytes, other, other_bytes); */
static bool overlap(uintptr_t at, size_t bytes, uintptr_t other, size_t other_bytes)
{
    return other < at ? at - other < other_bytes : other - at < bytes;
}

/*@ requires ready: temp_controls(pool);
    assigns \nothing;
    ensures value: \result != 0 <==> !clear_of_pool(pool, at, bytes); */
static bool overlaps_pool(const struct temp_pool *pool, uintptr_t at, size_t bytes)
{
    return overlap(at, bytes, (uintptr_t)pool, sizeof *pool) ||
           overlap(at, bytes, (uintptr_t)pool->addresses, pool->capacity * sizeof(void *)) ||
           overlap(at, bytes, (uintptr_t)pool->marks,
                   TEMP_MARK_CELLS(pool->capacity) * sizeof(temp_mark_cell));
}

/*@ requires ready: temp_controls(pool) && below <= pool->count;
    assigns \nothing;
    ensures value: \result != 0 <==> !clear_of(pool, below, at, bytes); */
static bool overlaps_slots(const struct temp_pool *pool, size_t below, uintptr_t at, size_t bytes)
{
    /*@ loop invariant clear: index <= below && clear_of(pool, index, at, bytes);
        loop assigns index;
        loop variant below - index; */
    for (size_t index = 0; index < below; index++)
        if (overlap(at, bytes, address_of(pool->addresses[index]), pool->slot_bytes))
            return true;
    return false;
}

/* Whether slots may be installed in these bytes. */
/*@ requires ready: temp_controls(pool);
    assigns \nothing;
    ensures value: admission_gives(pool, at, bytes, \result); */
static enum temp_status admission(const struct temp_pool *pool, uintptr_t at, size_t bytes)
{
    if (overlaps_slots(pool, pool->count, at, bytes))
        return TEMP_OVERLAP;
    if (pool->count == pool->capacity)
        return TEMP_TABLE_FULL;
    if (!can_search_stacks(pool))
        return TEMP_BAD_STACK;
    return overlaps_pool(pool, at, bytes) ? TEMP_OVERLAP : TEMP_OK;
}

/*@ requires ready: can_append(pool) && pool->count < pool->capacity &&
        well_placed(address(slot), pool->slot_bytes) &&
        clear_of(pool, pool->count, address(slot), pool->slot_bytes);
    assigns TEMP_MARKS(pool), pool->addresses[pool->count], pool->count;
    ensures valid: can_append(pool);
    ensures same_tables: pool->addresses == \old(pool->addresses) &&
        pool->marks == \old(pool->marks);
    ensures installed: pool->count == \old(pool->count) + 1 &&
        pool->addresses[\old(pool->count)] == slot;
    ensures slots_kept: extended{Pre, Post}(pool);
    ensures roots_kept: roots_kept{Pre, Post}(pool); */
static void append(struct temp_pool *pool, void *slot)
{
    //@ assert key: opens(pool->count);
    size_t index = pool->count;
    set_mark(pool->marks, index, is_reachable(pool, slot));
    pool->addresses[index] = slot;
    pool->count = index + 1;
    /*@ assert stacks_kept: stack_kept{Pre, Here}(pool->stack) &&
            stack_kept{Pre, Here}(pool->auxiliary); */
}

enum temp_status temp_init(struct temp_pool *pool, const struct temp_stack *stack, void **addresses,
                           temp_mark_cell *marks, size_t capacity, size_t slot_bytes)
{
    if (pool == NULL || stack == NULL || addresses == NULL || marks == NULL)
        return TEMP_NULL_ARGUMENT;
    if (capacity == 0 || capacity > TEMP_MAX_SLOTS || slot_bytes == 0 ||
        slot_bytes > SIZE_MAX - (TEMP_ALIGNMENT - 1))
        return TEMP_BAD_SIZE;
    clear_marks(marks, capacity);
    pool->addresses = addresses;
    pool->marks = marks;
    pool->capacity = capacity;
    pool->count = 0;
    pool->slot_bytes = slot_bytes + padding_after(slot_bytes);
    pool->stack = stack;
    pool->auxiliary = NULL;
    pool->search = NULL;
    pool->search_context = NULL;
    pool->finaliser = NULL;
    pool->finaliser_context = NULL;
    //@ assert fresh: is_fresh(pool, stack, addresses, marks, capacity);
    /*@ assert same_stack: stack->items == \at(stack->items, Pre) &&
            stack->capacity == \at(stack->capacity, Pre); */
    //@ assert stack_given: stack_given(stack, pool, addresses, marks, capacity);
    //@ assert intact: temp_controls(pool);
    return TEMP_OK;
}

enum temp_status temp_install(struct temp_pool *pool, void *slot)
{
    uintptr_t at = address_of(slot);
    if (at == 0)
        return TEMP_NULL_ARGUMENT;
    if (!is_well_placed(at, pool->slot_bytes))
        return TEMP_BAD_ADDRESS;
    enum temp_status status = admission(pool, at, pool->slot_bytes);
    if (status == TEMP_OK)
        append(pool, slot);
    //@ assert key: opens(at);
    return status;
}

/* Installs as many slots as fit in the `bytes` bytes at `cells`. */
/*@ requires ready: can_append(pool) && \valid(pool) && pool->count < pool->capacity &&
        0 < pool->slot_bytes <= bytes && is_aligned(pool->slot_bytes) &&
        \valid(cells + (0 .. bytes / sizeof(heap_cell) - 1)) &&
        well_placed(cells_address(cells), bytes) &&
        clear_of(pool, pool->count, cells_address(cells), bytes);
    assigns TEMP_TABLES(pool);
    ensures valid: can_append(pool);
    ensures in_arena:
        laid_out(pool, \old(pool->count), cells_address(cells), cells_address(cells) + bytes);
    ensures slots_kept: extended{Pre, Post}(pool); */
static void append_all(struct temp_pool *pool, heap_cell *cells, size_t bytes)
{
    size_t slot_bytes = pool->slot_bytes;
    /*@ loop invariant valid: can_append(pool) && used <= bytes && is_aligned(used) &&
            \at(pool->count, Pre) <= pool->count <= pool->capacity &&
            pool->addresses == \at(pool->addresses, Pre) && pool->marks == \at(pool->marks, Pre);
        loop invariant rest_clear:
            clear_of(pool, pool->count, cells_address(cells) + used, bytes - used);
        loop invariant side_by_side: side_by_side(pool, \at(pool->count, Pre),
            cells_address(cells), cells_address(cells) + used);
        loop invariant slots_kept: extended{Pre, Here}(pool);
        loop assigns used, pool->count,
            \at(pool->marks, Pre)[0 .. TEMP_MARK_CELLS(\at(pool->capacity, Pre)) - 1],
            \at(pool->addresses, Pre)[\at(pool->count, Pre) .. \at(pool->capacity, Pre) - 1];
        loop variant bytes - used; */
    for (size_t used = 0; pool->count < pool->capacity && slot_bytes <= bytes - used;
         used += slot_bytes) {
        //@ ghost steps_stay_aligned((uintptr_t)(cells + 1) - sizeof *cells, used, slot_bytes);
        append(pool, pointer_to(cells, used / sizeof(heap_cell)));
    }
}

enum temp_status temp_lay_out(struct temp_pool *pool, void *arena, size_t bytes)
{
    uintptr_t at = address_of(arena);
    size_t skip = padding_after(at);
    if (at == 0)
        return TEMP_NULL_ARGUMENT;
    if (bytes > UINTPTR_MAX - at)
        return TEMP_BAD_ADDRESS;
    if (bytes < skip || bytes - skip < pool->slot_bytes)
        return TEMP_ARENA_TOO_SMALL;
    enum temp_status status = admission(pool, at, bytes);
    if (status == TEMP_OK)
        append_all(pool, cells_from(arena, skip), bytes - skip);
    //@ assert key: opens(at);
    return status;
}

void *temp_address(const struct temp_pool *pool, size_t index)
{
    return index < pool->count ? pool->addresses[index] : NULL;
}

void temp_set_elsewhere(struct temp_pool *pool, temp_search *search, void *context)
{
    pool->search = search;
    pool->search_context = context;
}

void temp_set_finaliser(struct temp_pool *pool, temp_finaliser *finaliser, void *context)
{
    pool->finaliser = finaliser;
    pool->finaliser_context = context;
}

void temp_set_auxiliary(struct temp_pool *pool, const struct temp_stack *auxiliary)
{
    pool->auxiliary = auxiliary;
}

/* Taking and collecting. */

struct temp_result temp_get_next(struct temp_pool *pool)
{
    struct temp_result result = {TEMP_ALL_MARKED, NULL, 0};
    size_t index = lowest_unmarked(pool->marks, pool->count);
    if (pool->count <= index)
        return result;
    set_mark(pool->marks, index, true);
    result.status = TEMP_OK;
    result.slot = pool->addresses[index];
    result.index = index;
    return result;
}

struct temp_result temp_take(struct temp_pool *pool)
{
    struct temp_result result = temp_get_next(pool);
    if (result.status == TEMP_OK)
        return result;
    result.status = temp_reclaim(pool);
    if (result.status != TEMP_OK)
        return result;
    result = temp_get_next(pool);
    if (result.status != TEMP_OK)
        result.status = TEMP_EXHAUSTED;
    return result;
}

enum temp_status temp_collect(struct temp_pool *pool)
{
    if (!can_search_stacks(pool))
        return TEMP_BAD_STACK;
    /*@ loop invariant exact: index <= pool->count && marked_is_reachable(pool, 0, index);
        loop invariant no_strays: no_stray_marks(pool);
        loop assigns index, TEMP_MARKS(pool);
        loop variant pool->count - index; */
    for (size_t index = 0; index < pool->count; index++)
        set_mark(pool->marks, index, is_reachable(pool, pool->addresses[index]));
    return TEMP_OK;
}

/*@ requires ready: temp_controls(pool) && pool->finaliser != \null;
    assigns TEMP_FINALISING;
    ensures once_each: \forall integer i; 0 <= i < pool->count ==>
        (has_mark(pool->marks, i) ? Finalised[i] == 0 : Finalised[i] == 1);
    ensures one_round: one_round{Pre, Post}(pool);
    ensures in_turn: \forall integer i; 0 <= i < pool->count ==> Turn[i] == i; */
static void finalise_unmarked(const struct temp_pool *pool)
{
    //@ ghost int32_t turns = 0;
    /*@ loop invariant once_each: \forall integer i; 0 <= i < index ==>
            (has_mark(pool->marks, i) ? Finalised[i] == 0 : Finalised[i] == 1);
        loop invariant in_turn: turns == index &&
            \forall integer i; 0 <= i < index ==> Turn[i] == i;
        loop assigns index, turns, Due, Calls, Finalised[..], Turn[..];
        loop variant pool->count - index; */
    for (size_t index = 0; index < pool->count; index++) {
        //@ ghost Due = pool->addresses[index]; Calls = 0;
        if (!is_marked(pool->marks, index)) {
            //@ calls temp_any_finaliser;
            pool->finaliser(pool->finaliser_context, pool->addresses[index]);
        }
        //@ ghost Finalised[index] = Calls; Turn[index] = turns++;
    }
    //@ ghost Rounds = ONE_MORE(Rounds);
}

enum temp_status temp_reclaim(struct temp_pool *pool)
{
    enum temp_status status = temp_collect(pool);
    if (status == TEMP_OK && pool->finaliser != NULL)
        finalise_unmarked(pool);
    return status;
}

/* Looking. */

/*@ requires ready: temp_controls(pool) && (room == 0 || room_given(pool, slots, room));
    assigns slots[0 .. room - 1];
    ensures count: \result == tally(pool->marks, wanted, pool->count) && \result <= pool->count;
    ensures in_order: lists(pool, wanted, pool->count, slots, room);
    ensures rest_kept: rest_kept{Pre, Post}(slots, \result); */
static size_t list_slots(const struct temp_pool *pool, bool wanted, void **slots, size_t room)
{
    void *const *addresses = pool->addresses;
    const temp_mark_cell *marks = pool->marks;
    size_t found = 0;
    /*@ loop invariant counted: found <= index <= pool->count &&
            found == tally(marks, wanted, index);
        loop invariant in_order: lists(pool, wanted, index, slots, room);
        loop invariant rest_kept: rest_kept{Pre, Here}(slots, found);
        loop assigns index, found, slots[0 .. room - 1];
        loop variant pool->count - index; */
    for (size_t index = 0; index < pool->count; index++) {
        if (is_marked(marks, index) != wanted)
            continue;
        if (found < room)
            slots[found] = addresses[index];
        found++;
    }
    return found;
}

size_t temp_marked(const struct temp_pool *pool, void **slots, size_t room)
{
    return list_slots(pool, true, slots, slots == NULL ? 0 : room);
}

size_t temp_unmarked(const struct temp_pool *pool, void **slots, size_t room)
{
    return list_slots(pool, false, slots, slots == NULL ? 0 : room);
}

/*@ requires ready: temp_controls(pool) && stacks_fit(pool) && index < pool->capacity;
    assigns \nothing;
    ensures value: verdict_at(pool, index, \result); */
static enum temp_rule check_index(const struct temp_pool *pool, size_t index)
{
    bool marked = is_marked(pool->marks, index);
    if (index >= pool->count)
        return marked ? TEMP_STRAY_MARK : TEMP_SOUND;
    const void *slot = pool->addresses[index];
    if (!is_well_placed(address_of(slot), pool->slot_bytes))
        return TEMP_SLOT_MISPLACED;
    if (overlaps_slots(pool, index, address_of(slot), pool->slot_bytes))
        return TEMP_SLOTS_OVERLAP;
    return !marked && is_stacked(pool, slot) ? TEMP_ROOT_UNMARKED : TEMP_SOUND;
}

struct temp_report temp_check(const struct temp_pool *pool)
{
    struct temp_report report = {TEMP_STACK_OVERRUN, 0, 0, 0};
    if (!can_search_stacks(pool))
        return report;
    report.broken = TEMP_SOUND;
    /*@ loop invariant sound: index <= pool->capacity && sound_below(pool, index);
        loop assigns index;
        loop variant pool->capacity - index; */
    for (size_t index = 0; index < pool->capacity; index++) {
        enum temp_rule broken = check_index(pool, index);
        if (broken != TEMP_SOUND) {
            report.broken = broken;
            report.index = index;
            return report;
        }
    }
    report.used = list_slots(pool, true, NULL, 0);
    report.free = pool->count - report.used;
    return report;
}

/* The auxiliary stack. */

enum temp_status temp_stack_init(struct temp_stack *stack, void **items, size_t capacity)
{
    if (stack == NULL || items == NULL)
        return TEMP_NULL_ARGUMENT;
    stack->items = items;
    stack->depth = 0;
    stack->capacity = capacity;
    return TEMP_OK;
}

enum temp_status temp_protect(struct temp_stack *stack, void *slot)
{
    if (stack->depth > stack->capacity)
        return TEMP_BAD_STACK;
    if (stack->depth == stack->capacity)
        return TEMP_STACK_FULL;
    stack->items[stack->depth] = slot;
    stack->depth++;
    return TEMP_OK;
}

enum temp_status temp_release(struct temp_stack *stack, size_t count)
{
    if (stack->depth > stack->capacity)
        return TEMP_BAD_STACK;
    if (stack->depth < count)
        return TEMP_STACK_TOO_SHALLOW;
    stack->depth -= count;
    return TEMP_OK;
}

void temp_reset(struct temp_stack *stack)
{
    stack->depth = 0;
}
