/* The names in the contracts of temp_pool.h. They speak of the pool's own fields and tables, so
 * they hold for any number of pools at once. Only the two hooks need ghost state. */
#ifndef HEAPPROOF_TEMP_PROMISES_H
#define HEAPPROOF_TEMP_PROMISES_H

#include "counting.h"

/*@ ghost
    void *Elsewhere[TEMP_MAX_SLOTS];   // what the ELSEWHERE search finds: any set, in any order
    int32_t ElsewhereCount;

    void *Due;                         // the slot whose turn it is to be finalised
    int32_t Calls;                     // of the finaliser, in this turn
    int32_t Finalised[TEMP_MAX_SLOTS]; // and in each slot's turn of the latest round
    int32_t Turn[TEMP_MAX_SLOTS];      // how many turns came before that one
    uint32_t Rounds;
*/

/* Groups for `assigns` clauses. */
#define TEMP_MARKS(pool) (pool)->marks[0 .. TEMP_MARK_CELLS((pool)->capacity) - 1]
#define TEMP_TABLES(pool) \
    TEMP_MARKS(pool), (pool)->addresses[(pool)->count .. (pool)->capacity - 1], (pool)->count
#define TEMP_FINALISING Due, Calls, Finalised[..], Turn[..], Rounds

/* The hooks. */
//@ predicate held(void *slot) = \exists integer k; 0 <= k < ElsewhereCount && Elsewhere[k] == slot;

/* Stands for any ELSEWHERE search. */
/*@ assigns \nothing;
    ensures finds: \result != 0 <==> held(slot); */
bool temp_any_search(void *context, void *slot);

/* Stands for any finaliser. What it does to its slot, and to what that owns, is not described. */
/*@ requires its_turn: slot == Due && Calls == 0;
    assigns Calls;
    ensures heard: Calls == 1; */
void temp_any_finaliser(void *context, void *slot);

/* Marks. */
/*@
predicate has_bit(integer cell, integer bit) = (cell & (1 << bit)) != 0;
predicate has_mark(temp_mark_cell *marks, integer i) =
    has_bit(marks[i / TEMP_CELL_BITS], i % TEMP_CELL_BITS);

predicate is_slot(struct temp_pool *pool, integer i) = 0 <= i < pool->count;
predicate all_marked(struct temp_pool *pool) =
    \forall integer i; is_slot(pool, i) ==> has_mark(pool->marks, i);

// Listings are of the marked slots if `wanted` is 1, and of the others if it is 0.
logic integer bit_at(integer cell, integer bit) = (cell & (1 << bit)) != 0 ? 1 : 0;
logic integer mark_at(temp_mark_cell *marks, integer i) =
    bit_at(marks[i / TEMP_CELL_BITS], i % TEMP_CELL_BITS);
logic integer tally(temp_mark_cell *marks, integer wanted, integer below) = below <= 0 ? 0 :
    tally(marks, wanted, below - 1) + (mark_at(marks, below - 1) == wanted ? 1 : 0);
*/

/* Roots. */
/*@
predicate on_stack(struct temp_stack *stack, void *slot) = stack != \null &&
    \exists integer k; 0 <= k < stack->depth && stack->items[k] == slot;
predicate stacked(struct temp_pool *pool, void *slot) =
    on_stack(pool->stack, slot) || on_stack(pool->auxiliary, slot);
predicate reachable(struct temp_pool *pool, void *slot) =
    stacked(pool, slot) || (pool->search != \null && held(slot));

predicate stacks_fit(struct temp_pool *pool) = pool->stack->depth <= pool->stack->capacity &&
    (pool->auxiliary == \null || pool->auxiliary->depth <= pool->auxiliary->capacity);

predicate marked_is_reachable(struct temp_pool *pool, integer from, integer to) =
    \forall integer i; from <= i < to ==>
        (has_mark(pool->marks, i) <==> reachable(pool, pool->addresses[i]));

// These hold for as long as the caller makes no unmarked slot reachable.
predicate reachable_are_marked(struct temp_pool *pool) = \forall integer i;
    is_slot(pool, i) && reachable(pool, pool->addresses[i]) ==> has_mark(pool->marks, i);
predicate stacked_are_marked(struct temp_pool *pool) = \forall integer i;
    is_slot(pool, i) && stacked(pool, pool->addresses[i]) ==> has_mark(pool->marks, i);
*/

/* The invariant. */
/*@
predicate is_aligned(integer at) = at % TEMP_ALIGNMENT == 0;

predicate tables_given(struct temp_pool *pool, void **addresses, temp_mark_cell *marks,
                       integer capacity) =
    \valid(pool) && \valid(addresses + (0 .. capacity - 1)) &&
    \valid(marks + (0 .. TEMP_MARK_CELLS(capacity) - 1)) &&
    \separated(pool, addresses + (0 .. capacity - 1), marks + (0 .. TEMP_MARK_CELLS(capacity) - 1));

predicate stack_given(struct temp_stack *stack, struct temp_pool *pool, void **addresses,
                      temp_mark_cell *marks, integer capacity) =
    \valid_read(stack) && \valid_read(stack->items + (0 .. stack->capacity - 1)) &&
    \separated(stack, pool) && \separated(stack, addresses + (0 .. capacity - 1)) &&
    \separated(stack, marks + (0 .. TEMP_MARK_CELLS(capacity) - 1)) &&
    \separated(stack->items + (0 .. stack->capacity - 1), pool) &&
    \separated(stack->items + (0 .. stack->capacity - 1), addresses + (0 .. capacity - 1)) &&
    \separated(stack->items + (0 .. stack->capacity - 1),
               marks + (0 .. TEMP_MARK_CELLS(capacity) - 1));

predicate stack_writable(struct temp_stack *stack) =
    \valid(stack) && \valid(stack->items + (0 .. stack->capacity - 1)) &&
    \separated(stack, stack->items + (0 .. stack->capacity - 1));

// All that the walker needs. It says nothing of what the tables and the stacks hold.
predicate temp_controls(struct temp_pool *pool) =
    0 <= pool->count <= pool->capacity && 0 < pool->capacity <= TEMP_MAX_SLOTS &&
    pool->slot_bytes > 0 && is_aligned(pool->slot_bytes) &&
    tables_given(pool, pool->addresses, pool->marks, pool->capacity) &&
    stack_given(pool->stack, pool, pool->addresses, pool->marks, pool->capacity) &&
    (pool->auxiliary == \null ||
     stack_given(pool->auxiliary, pool, pool->addresses, pool->marks, pool->capacity)) &&
    (pool->search == \null || pool->search == temp_any_search) &&
    (pool->finaliser == \null || pool->finaliser == temp_any_finaliser);

predicate well_placed(integer at, integer bytes) =
    at > 0 && is_aligned(at) && at + bytes <= UINTPTR_MAX;
predicate apart(integer at, integer bytes, integer other, integer other_bytes) =
    at + bytes <= other || other + other_bytes <= at;
// No slot with an index under `below` has any of these bytes.
predicate clear_of(struct temp_pool *pool, integer below, integer at, integer bytes) =
    \forall integer i; 0 <= i < below ==>
        apart(address(pool->addresses[i]), pool->slot_bytes, at, bytes);

predicate slots_placed(struct temp_pool *pool) = \forall integer i; 0 <= i < pool->count ==>
    well_placed(address(pool->addresses[i]), pool->slot_bytes);
predicate slots_apart(struct temp_pool *pool) = \forall integer i, j; 0 <= i < j < pool->count ==>
    apart(address(pool->addresses[i]), pool->slot_bytes,
          address(pool->addresses[j]), pool->slot_bytes);
predicate no_stray_marks(struct temp_pool *pool) =
    \forall integer i; pool->count <= i < pool->capacity ==> !has_mark(pool->marks, i);

// It holds between calls, whatever the caller does to its stacks' items and depths.
predicate temp_valid(struct temp_pool *pool) =
    temp_controls(pool) && slots_placed(pool) && slots_apart(pool) && no_stray_marks(pool);
*/

/* Means just what it says, as some key always fits. But the prover opens it only where a key is
 * named, so a loop can carry the invariant as one opaque fact. */
/*@
predicate opens(integer key) = 0 <= key <= UINTPTR_MAX;
predicate can_append(struct temp_pool *pool) =
    \forall integer key; opens(key) ==> temp_valid(pool) && stacks_fit(pool);
*/

/* What stays as it was. */
/*@
predicate cells_kept{Before, After}(temp_mark_cell *marks) =
    \forall integer c; \at(marks[c], After) == \at(marks[c], Before);
predicate marks_kept{Before, After}(struct temp_pool *pool) =
    \forall integer i; 0 <= i < \at(pool->capacity, Before) ==>
    (has_mark{After}(\at(pool->marks, Before), i) <==>
     has_mark{Before}(\at(pool->marks, Before), i));
predicate unchanged{Before, After}(struct temp_pool *pool) = marks_kept{Before, After}(pool) &&
    \at(pool->count, After) == \at(pool->count, Before) &&
    \forall integer i; \at(pool->addresses[i], After) == \at(pool->addresses[i], Before);
predicate stack_kept{Before, After}(struct temp_stack *stack) = stack != \null ==>
    \at(stack->depth, After) == \at(stack->depth, Before) &&
    \forall integer k; 0 <= k < \at(stack->depth, Before) ==>
        \at(stack->items[k], After) == \at(stack->items[k], Before);
predicate roots_kept{Before, After}(struct temp_pool *pool) =
    \forall void *slot; reachable{After}(pool, slot) <==> reachable{Before}(pool, slot);
predicate nothing_finalised{Before, After} = \at(Rounds, After) == \at(Rounds, Before) &&
    \at(Calls, After) == \at(Calls, Before) && \at(Finalised, After) == \at(Finalised, Before);
*/

/* Making a pool. */
/*@
logic integer init_status(struct temp_pool *pool, struct temp_stack *stack, void **addresses,
                          temp_mark_cell *marks, integer capacity, integer slot_bytes) =
    pool == \null || stack == \null || addresses == \null || marks == \null ? TEMP_NULL_ARGUMENT :
    0 < capacity <= TEMP_MAX_SLOTS && 0 < slot_bytes <= SIZE_MAX - (TEMP_ALIGNMENT - 1) ? TEMP_OK :
    TEMP_BAD_SIZE;

predicate is_fresh(struct temp_pool *pool, struct temp_stack *stack, void **addresses,
                   temp_mark_cell *marks, integer capacity) =
    pool->stack == stack && pool->addresses == addresses && pool->marks == marks &&
    pool->capacity == capacity && pool->count == 0 && pool->auxiliary == \null &&
    pool->search == \null && pool->finaliser == \null;

predicate stacks_give(struct temp_pool *pool, integer status) =
    stacks_fit(pool) ? status == TEMP_OK : status == TEMP_BAD_STACK;

// These bytes are none of those that calls on the pool write: its own, and those of its tables.
predicate clear_of_pool(struct temp_pool *pool, integer at, integer bytes) =
    apart(at, bytes, (uintptr_t)pool, sizeof(struct temp_pool)) &&
    apart(at, bytes, (uintptr_t)pool->addresses, pool->capacity * sizeof(void *)) &&
    apart(at, bytes, (uintptr_t)pool->marks,
          TEMP_MARK_CELLS(pool->capacity) * sizeof(temp_mark_cell));

predicate admission_gives(struct temp_pool *pool, integer at, integer bytes, integer status) =
    !clear_of(pool, pool->count, at, bytes) ? status == TEMP_OVERLAP :
    pool->count == pool->capacity ? status == TEMP_TABLE_FULL :
    !stacks_fit(pool) ? status == TEMP_BAD_STACK :
    clear_of_pool(pool, at, bytes) ? status == TEMP_OK : status == TEMP_OVERLAP;

predicate install_gives(struct temp_pool *pool, integer at, integer status) =
    at == 0 ? status == TEMP_NULL_ARGUMENT :
    !well_placed(at, pool->slot_bytes) ? status == TEMP_BAD_ADDRESS :
    admission_gives(pool, at, pool->slot_bytes, status);

logic integer first_aligned(integer at) =
    at + (TEMP_ALIGNMENT - at % TEMP_ALIGNMENT) % TEMP_ALIGNMENT;

predicate lay_out_gives(struct temp_pool *pool, integer at, integer bytes, integer status) =
    at == 0 ? status == TEMP_NULL_ARGUMENT :
    at + bytes > UINTPTR_MAX ? status == TEMP_BAD_ADDRESS :
    first_aligned(at) + pool->slot_bytes > at + bytes ? status == TEMP_ARENA_TOO_SMALL :
    admission_gives(pool, at, bytes, status);

// The slots from index `first` on fill the bytes from `start` to `next`, in order.
predicate side_by_side(struct temp_pool *pool, integer first, integer start, integer next) =
    (first == pool->count ? next == start : address(pool->addresses[first]) == start &&
        address(pool->addresses[pool->count - 1]) + pool->slot_bytes == next) &&
    (\forall integer i; first <= i < pool->count ==>
        start <= address(pool->addresses[i]) <= next - pool->slot_bytes) &&
    \forall integer i, j; first <= i < j < pool->count && j <= i + 1 ==>
        address(pool->addresses[j]) == address(pool->addresses[i]) + pool->slot_bytes;

predicate laid_out(struct temp_pool *pool, integer first, integer start, integer end) =
    \let next = address(pool->addresses[pool->count - 1]) + pool->slot_bytes;
    first < pool->count && side_by_side(pool, first, start, next) && next <= end &&
    (pool->count == pool->capacity || next + pool->slot_bytes > end);

// Earlier slots keep their addresses and marks. A new one is marked just if it is reachable.
predicate extended{Before, After}(struct temp_pool *pool) =
    \at(pool->count, Before) <= \at(pool->count, After) &&
    marked_is_reachable{After}(pool, \at(pool->count, Before), \at(pool->count, After)) &&
    (\forall integer i; 0 <= i < \at(pool->count, Before) ==>
        \at(pool->addresses[i], After) == \at(pool->addresses[i], Before)) &&
    \forall integer i; 0 <= i < \at(pool->count, Before) ==>
        (has_mark{After}(\at(pool->marks, Before), i) <==>
         has_mark{Before}(\at(pool->marks, Before), i));
*/

/* Taking. */
/*@
predicate served(struct temp_pool *pool, struct temp_result result) = result.status == TEMP_OK &&
    is_slot(pool, result.index) && result.slot == pool->addresses[result.index];
predicate refused(struct temp_result result, integer status) =
    result.status == status && result.slot == \null && result.index == 0;

predicate stands_alone(struct temp_pool *pool, integer index) =
    well_placed(address(pool->addresses[index]), pool->slot_bytes) &&
    \forall integer i; is_slot(pool, i) && i != index ==>
        apart(address(pool->addresses[i]), pool->slot_bytes,
              address(pool->addresses[index]), pool->slot_bytes);

predicate took_lowest{Before, After}(struct temp_pool *pool, integer index) =
    \let marks = \at(pool->marks, Before);
    !has_mark{Before}(marks, index) && has_mark{After}(marks, index) &&
    (\forall integer i; 0 <= i < index ==> has_mark{Before}(marks, i)) &&
    \forall integer i; 0 <= i && i != index ==>
        (has_mark{After}(marks, i) <==> has_mark{Before}(marks, i));

predicate took_lowest_unreachable(struct temp_pool *pool, integer index) =
    !reachable(pool, pool->addresses[index]) && has_mark(pool->marks, index) &&
    (\forall integer i; 0 <= i < index ==> reachable(pool, pool->addresses[i])) &&
    marked_is_reachable(pool, 0, index) && marked_is_reachable(pool, index + 1, pool->count);

predicate spared_reachable{Before, After}(struct temp_pool *pool, struct temp_result result) =
    reachable_are_marked{Before}(pool) ==> reachable_are_marked{After}(pool) &&
        (result.status == TEMP_OK ==> !reachable{After}(pool, result.slot));

predicate one_round{Before, After}(struct temp_pool *pool) = \at(Rounds, After) ==
    \at(pool->finaliser == \null ? Rounds : ONE_MORE(Rounds), Before);
predicate finalised_unreachable(struct temp_pool *pool) = pool->finaliser != \null ==>
    \forall integer i; 0 <= i < pool->count ==> Turn[i] == i &&
        (reachable(pool, pool->addresses[i]) ? Finalised[i] == 0 : Finalised[i] == 1);
*/

/* Looking. */
/*@
predicate room_given(struct temp_pool *pool, void **slots, integer room) =
    \valid(slots + (0 .. room - 1)) && \separated(slots + (0 .. room - 1), pool) &&
    \separated(slots + (0 .. room - 1), pool->addresses + (0 .. pool->capacity - 1)) &&
    \separated(slots + (0 .. room - 1), &TEMP_MARKS(pool));

predicate lists(struct temp_pool *pool, integer wanted, integer below, void **slots, integer room) =
    \forall integer i; 0 <= i < below && mark_at(pool->marks, i) == wanted ==>
        \let place = tally(pool->marks, wanted, i);
        0 <= place < tally(pool->marks, wanted, below) &&
        (place < room ==> slots[place] == pool->addresses[i]);

predicate rest_kept{Before, After}(void **slots, integer from) =
    \forall integer k; k >= from ==> \at(slots[k], After) == \at(slots[k], Before);

predicate verdict_at(struct temp_pool *pool, integer i, integer rule) =
    \let at = address(pool->addresses[i]);
    i >= pool->count ? (has_mark(pool->marks, i) ? rule == TEMP_STRAY_MARK : rule == TEMP_SOUND) :
    !well_placed(at, pool->slot_bytes) ? rule == TEMP_SLOT_MISPLACED :
    !clear_of(pool, i, at, pool->slot_bytes) ? rule == TEMP_SLOTS_OVERLAP :
    !has_mark(pool->marks, i) && stacked(pool, pool->addresses[i]) ? rule == TEMP_ROOT_UNMARKED :
    rule == TEMP_SOUND;

// That is the verdict at every index under `below`, said rule by rule.
predicate sound_below(struct temp_pool *pool, integer below) =
    (\forall integer i; 0 <= i < below && i < pool->count ==>
        well_placed(address(pool->addresses[i]), pool->slot_bytes) &&
        clear_of(pool, i, address(pool->addresses[i]), pool->slot_bytes) &&
        (stacked(pool, pool->addresses[i]) ==> has_mark(pool->marks, i))) &&
    \forall integer i; pool->count <= i < below ==> !has_mark(pool->marks, i);

predicate describes(struct temp_report report, struct temp_pool *pool) =
    report.broken == TEMP_SOUND ?
        report.index == 0 && report.used == tally(pool->marks, 1, pool->count) &&
        report.used + report.free == pool->count :
    report.used == 0 && report.free == 0 &&
    (!stacks_fit(pool) ? report.broken == TEMP_STACK_OVERRUN && report.index == 0 :
        report.index < pool->capacity && verdict_at(pool, report.index, report.broken) &&
        sound_below(pool, report.index));
*/

#endif
