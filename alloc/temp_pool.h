/* The temporary pool: slots of one size for intermediate results, which nobody has to release.
 * After J. J. Wavrik, "Handling Multiple Data Types In Forth".
 *
 * A slot is marked when it is handed out. Once all are marked, a collection unmarks those that
 * are no longer reachable. A slot is reachable if its address, exactly, is
 *
 *   - on the parameter stack, an array that the caller owns and that many pools may share, or
 *   - on the auxiliary stack, if the pool has one, or
 *   - found by the pool's ELSEWHERE search, if it has one.
 *
 *     static TEMP_STORAGE matrices;
 *     TEMP_INIT(&matrices, &stack, sizeof(struct matrix));
 *     temp_lay_out(&matrices.pool, arena, sizeof arena);
 *     struct temp_result sum = temp_take(&matrices.pool);
 *
 * - Make a slot reachable before the pool's next collection, which temp_take may start. Never make
 *   an unmarked slot reachable: that is a use after release. Then no reachable slot is handed out.
 * - The pool never reads or writes a slot. Slots are aligned to 8 bytes and do not overlap. None
 *   lies over the pool or its tables. Keeping slots apart from the stacks, and from other pools and
 *   their slots, is up to the caller.
 * - A call that does not give TEMP_OK changes nothing. Where several statuses apply, it gives the
 *   first that its comment names.
 *
 * Every call on a pool needs one for which temp_init gave TEMP_OK. There is no locking.
 *
 * Each call has a contract, which is proved: `requires` is what the caller owes, `assigns` all that
 * the call may write, and `ensures` what holds when it returns. specs/temp_promises.h defines the
 * names. */
#ifndef HEAPPROOF_TEMP_POOL_H
#define HEAPPROOF_TEMP_POOL_H

#include <stdbool.h>
#include <stddef.h>

#include "cell.h"

#define TEMP_DEFAULT_SLOTS 16
#define TEMP_MAX_SLOTS 0x10000000
#define TEMP_ALIGNMENT 8

/* The mark of slot n is bit n % 16 of cell n / 16. */
typedef uint16_t temp_mark_cell;
#define TEMP_CELL_BITS 16
#define TEMP_MARK_CELLS(slots) (((slots) + TEMP_CELL_BITS - 1) / TEMP_CELL_BITS)

enum temp_status {
    TEMP_OK = 0,
    TEMP_ALL_MARKED = 1,
    TEMP_EXHAUSTED = 2, /* the paper's "storage exhausted": every slot is reachable */
    TEMP_NULL_ARGUMENT = 3,
    TEMP_BAD_SIZE = 4,
    TEMP_BAD_ADDRESS = 5,
    TEMP_OVERLAP = 6,
    TEMP_TABLE_FULL = 7,
    TEMP_ARENA_TOO_SMALL = 8,
    TEMP_BAD_STACK = 9, /* a stack is deeper than its capacity */
    TEMP_STACK_FULL = 10,
    TEMP_STACK_TOO_SHALLOW = 11
};

/* Its owner may change `depth` and the items at will between calls. Items that are no slot's
 * address are ignored, and none is ever followed. */
struct temp_stack {
    void **items;
    size_t depth;
    size_t capacity;
};

/* Says whether the caller still holds `slot` somewhere else. It may change nothing. */
typedef bool temp_search(void *context, void *slot);

/* Gives back whatever an unmarked slot owns. It also meets slots that were never handed out or
 * that it has met before. It may write to the slot, but may change no pool and no root. */
typedef void temp_finaliser(void *context, void *slot);

/* The caller may read these fields. */
struct temp_pool {
    void **addresses;
    temp_mark_cell *marks;
    size_t capacity;   /* of the two tables, in slots */
    size_t count;      /* of the slots installed */
    size_t slot_bytes; /* a multiple of 8 */
    const struct temp_stack *stack;
    const struct temp_stack *auxiliary;
    temp_search *search;
    void *search_context;
    temp_finaliser *finaliser;
    void *finaliser_context;
};

/* The type of a pool together with its tables, and temp_init for a pointer to one. */
#define TEMP_STORAGE_OF(slots)                                                                     \
    struct {                                                                                       \
        struct temp_pool pool;                                                                     \
        void *addresses[slots];                                                                    \
        temp_mark_cell marks[TEMP_MARK_CELLS(slots)];                                              \
    }
#define TEMP_STORAGE TEMP_STORAGE_OF(TEMP_DEFAULT_SLOTS)
#define TEMP_INIT(storage, stack, slot_bytes)                                                      \
    temp_init(&(storage)->pool, stack, (storage)->addresses, (storage)->marks,                     \
              sizeof((storage)->addresses) / sizeof(void *), slot_bytes)

/* An arena of this size holds that many slots, however it is aligned. For constants. */
#define TEMP_ARENA_BYTES(slots, slot_bytes)                                                        \
    ((slots) * (((slot_bytes) + TEMP_ALIGNMENT - 1) / TEMP_ALIGNMENT * TEMP_ALIGNMENT) +           \
     TEMP_ALIGNMENT - 1)

/* Unless the status is TEMP_OK, the slot is NULL and the index 0. */
struct temp_result {
    enum temp_status status;
    void *slot;
    size_t index;
};

enum temp_rule {
    TEMP_SOUND = 0,
    TEMP_STACK_OVERRUN = 1,  /* a stack is deeper than its capacity; the index is 0 */
    TEMP_SLOT_MISPLACED = 2, /* at NULL, misaligned, or reaching the end of the address space */
    TEMP_SLOTS_OVERLAP = 3,  /* with a slot of lower index */
    TEMP_ROOT_UNMARKED = 4,  /* the slot is on a stack, and yet could be handed out */
    TEMP_STRAY_MARK = 5      /* no slot is installed at this index */
};

struct temp_report {
    enum temp_rule broken;
    size_t index; /* where it is broken */
    size_t used;  /* marked slots; 0 unless the pool is sound */
    size_t free;  /* unmarked slots; likewise */
};

#ifdef __FRAMAC__
#include "temp_promises.h"
#endif

/* Making a pool. */

/* TEMP-STORAGE: makes a pool with no slots yet and no hooks. The tables, which may be dirty, have
 * `capacity` and TEMP_MARK_CELLS(capacity) entries. `slot_bytes` is rounded up to a multiple of 8.
 * TEMP_NULL_ARGUMENT. TEMP_BAD_SIZE: a number is 0, the capacity is over TEMP_MAX_SLOTS, or the
 * size cannot be rounded up. */
/*@ requires memory: init_status(pool, stack, addresses, marks, capacity, slot_bytes) == TEMP_OK ==>
        tables_given(pool, addresses, marks, capacity) &&
        stack_given(stack, pool, addresses, marks, capacity);
    assigns *pool, marks[0 .. TEMP_MARK_CELLS(capacity) - 1];
    ensures status: \result == init_status(pool, stack, addresses, marks, capacity, slot_bytes);
    ensures valid: \result == TEMP_OK ==> temp_valid(pool);
    ensures fresh: \result == TEMP_OK ==> is_fresh(pool, stack, addresses, marks, capacity) &&
        slot_bytes <= pool->slot_bytes < slot_bytes + TEMP_ALIGNMENT;
    ensures refusal_changes_nothing: \result != TEMP_OK ==>
        *pool == \old(*pool) && cells_kept{Pre, Post}(marks); */
enum temp_status temp_init(struct temp_pool *pool, const struct temp_stack *stack, void **addresses,
                           temp_mark_cell *marks, size_t capacity, size_t slot_bytes);

/* Storing into ADDRESS: adds one slot, at the next index. It is marked only if it is reachable.
 * TEMP_NULL_ARGUMENT. TEMP_BAD_ADDRESS: it is misaligned, or reaches the end of the address space.
 * TEMP_OVERLAP: it is installed already, or overlaps a slot. TEMP_TABLE_FULL. TEMP_BAD_STACK.
 * TEMP_OVERLAP: it overlaps the pool or its tables. */
/*@ requires valid: temp_valid(pool);
    assigns TEMP_TABLES(pool);
    ensures stays_valid: temp_valid(pool);
    ensures status: install_gives{Pre}(pool, address(slot), \result);
    ensures installed: \result == TEMP_OK ==>
        pool->count == \old(pool->count) + 1 && pool->addresses[\old(pool->count)] == slot;
    ensures never_written: \result == TEMP_OK ==>
        \old(clear_of_pool(pool, address(slot), pool->slot_bytes));
    ensures slots_kept: extended{Pre, Post}(pool);
    ensures refusal_changes_nothing: \result != TEMP_OK ==> unchanged{Pre, Post}(pool); */
enum temp_status temp_install(struct temp_pool *pool, void *slot);

/* Installs slots side by side from an arena's first aligned byte, until the arena or the tables
 * are full. The arena may be misaligned and dirty, and is not touched.
 * TEMP_NULL_ARGUMENT. TEMP_BAD_ADDRESS: it reaches the end of the address space.
 * TEMP_ARENA_TOO_SMALL: for one slot. TEMP_OVERLAP: some slot lies in it, wholly or partly.
 * TEMP_TABLE_FULL. TEMP_BAD_STACK. TEMP_OVERLAP: the pool or one of its tables does. */
/*@ requires valid: temp_valid(pool);
    requires arena: lay_out_gives(pool, address(arena), bytes, TEMP_OK) ==>
        \valid((char *)arena + (0 .. bytes - 1));
    assigns TEMP_TABLES(pool);
    ensures stays_valid: temp_valid(pool);
    ensures status: lay_out_gives{Pre}(pool, address(arena), bytes, \result);
    ensures in_arena: \result == TEMP_OK ==>
        laid_out(pool, \old(pool->count), first_aligned(address(arena)), address(arena) + bytes);
    ensures never_written: \result == TEMP_OK ==> \old(clear_of_pool(pool, address(arena), bytes));
    ensures slots_kept: extended{Pre, Post}(pool);
    ensures refusal_changes_nothing: \result != TEMP_OK ==> unchanged{Pre, Post}(pool); */
enum temp_status temp_lay_out(struct temp_pool *pool, void *arena, size_t bytes);

/* Fetching from ADDRESS: the slot with this index, or NULL if there is none. */
/*@ requires intact: temp_controls(pool);
    assigns \nothing;
    ensures address: \result == (index < pool->count ? pool->addresses[index] : \null); */
void *temp_address(const struct temp_pool *pool, size_t index);

/* >ELSEWHERE: sets the search that is asked about slots on neither stack. NULL removes it. */
/*@ requires valid: temp_valid(pool);
    requires search: search == \null || search == temp_any_search;
    assigns pool->search, pool->search_context;
    ensures stays_valid: temp_valid(pool);
    ensures set: pool->search == search && pool->search_context == context; */
void temp_set_elsewhere(struct temp_pool *pool, temp_search *search, void *context);

/* Sets the finaliser of temp_reclaim and temp_take. NULL removes it. */
/*@ requires valid: temp_valid(pool);
    requires finaliser: finaliser == \null || finaliser == temp_any_finaliser;
    assigns pool->finaliser, pool->finaliser_context;
    ensures stays_valid: temp_valid(pool);
    ensures set: pool->finaliser == finaliser && pool->finaliser_context == context; */
void temp_set_finaliser(struct temp_pool *pool, temp_finaliser *finaliser, void *context);

/* Sets the auxiliary stack, which pools may share. NULL removes it. */
/*@ requires valid: temp_valid(pool);
    requires stack: auxiliary == \null ||
        stack_given(auxiliary, pool, pool->addresses, pool->marks, pool->capacity);
    assigns pool->auxiliary;
    ensures stays_valid: temp_valid(pool);
    ensures set: pool->auxiliary == auxiliary; */
void temp_set_auxiliary(struct temp_pool *pool, const struct temp_stack *auxiliary);

/* Taking and collecting. */

/* GET-NEXT: marks and returns the unmarked slot of lowest index. Otherwise: TEMP_ALL_MARKED. */
/*@ requires valid: temp_valid(pool);
    assigns TEMP_MARKS(pool);
    ensures stays_valid: temp_valid(pool);
    ensures status: \old(all_marked(pool)) ? refused(\result, TEMP_ALL_MARKED) :
        served(pool, \result);
    ensures placed: \result.status == TEMP_OK ==> stands_alone(pool, \result.index);
    ensures lowest_unmarked: \result.status == TEMP_OK ==>
        took_lowest{Pre, Post}(pool, \result.index);
    ensures spares_reachable: spared_reachable{Pre, Post}(pool, \result);
    ensures refusal_changes_nothing: \result.status != TEMP_OK ==> marks_kept{Pre, Post}(pool); */
struct temp_result temp_get_next(struct temp_pool *pool);

/* TEMP: temp_get_next; if all are marked, temp_reclaim and temp_get_next again. With a finaliser
 * this is the paper's LTEMP. TEMP_BAD_STACK, only if it has to collect. TEMP_EXHAUSTED. */
/*@ requires valid: temp_valid(pool);
    assigns TEMP_MARKS(pool), TEMP_FINALISING;
    ensures stays_valid: temp_valid(pool);
    ensures status: !\old(all_marked(pool)) ? served(pool, \result) :
        !stacks_fit(pool) ? refused(\result, TEMP_BAD_STACK) :
        served(pool, \result) || refused(\result, TEMP_EXHAUSTED);
    ensures exhausted_only_when_all_reachable: \result.status == TEMP_EXHAUSTED ==>
        \forall integer i; is_slot(pool, i) ==> reachable(pool, pool->addresses[i]);
    ensures placed: \result.status == TEMP_OK ==> stands_alone(pool, \result.index);
    ensures lowest_unmarked: !\old(all_marked(pool)) ==>
        took_lowest{Pre, Post}(pool, \result.index) && nothing_finalised{Pre, Post};
    ensures lowest_unreachable: \old(all_marked(pool)) && \result.status == TEMP_OK ==>
        took_lowest_unreachable(pool, \result.index);
    ensures finalised: \old(all_marked(pool)) && stacks_fit(pool) ==> finalised_unreachable(pool);
    ensures finalised_once: \old(all_marked(pool)) && stacks_fit(pool) ?
        one_round{Pre, Post}(pool) : nothing_finalised{Pre, Post};
    ensures spares_reachable: spared_reachable{Pre, Post}(pool, \result);
    ensures refusal_changes_nothing: \result.status != TEMP_OK ==> marks_kept{Pre, Post}(pool); */
struct temp_result temp_take(struct temp_pool *pool);

/* COLLECT-GARBAGE: marks exactly the reachable slots. It calls no finaliser. TEMP_BAD_STACK. */
/*@ requires valid: temp_valid(pool);
    assigns TEMP_MARKS(pool);
    ensures stays_valid: temp_valid(pool);
    ensures status: stacks_give(pool, \result);
    ensures marked_is_reachable: \result == TEMP_OK ==> marked_is_reachable(pool, 0, pool->count);
    ensures refusal_changes_nothing: \result != TEMP_OK ==> marks_kept{Pre, Post}(pool); */
enum temp_status temp_collect(struct temp_pool *pool);

/* RECLAIM-TEMPS: temp_collect, and then the finaliser, if there is one, once on each unmarked slot,
 * in order of index. TEMP_BAD_STACK. */
/*@ requires valid: temp_valid(pool);
    assigns TEMP_MARKS(pool), TEMP_FINALISING;
    ensures stays_valid: temp_valid(pool);
    ensures status: stacks_give(pool, \result);
    ensures marked_is_reachable: \result == TEMP_OK ==> marked_is_reachable(pool, 0, pool->count);
    ensures finalised: \result == TEMP_OK ==> finalised_unreachable(pool);
    ensures finalised_once: \result == TEMP_OK ==> one_round{Pre, Post}(pool);
    ensures refusal_changes_nothing: \result != TEMP_OK ==>
        marks_kept{Pre, Post}(pool) && nothing_finalised{Pre, Post}; */
enum temp_status temp_reclaim(struct temp_pool *pool);

/* Looking. */

/* MARKED: lists the marked slots in order of index. Stores at most `room` of them, or none if
 * `slots` is NULL, and returns how many there are. */
/*@ requires intact: temp_controls(pool);
    requires room: slots == \null || room_given(pool, slots, room);
    assigns slots[0 .. (slots == \null ? 0 : room) - 1];
    ensures count: \result == tally(pool->marks, 1, pool->count);
    ensures in_order: slots != \null ==> lists(pool, 1, pool->count, slots, room);
    ensures rest_kept: rest_kept{Pre, Post}(slots, \result); */
size_t temp_marked(const struct temp_pool *pool, void **slots, size_t room);

/* UNMARKED: the same for the other slots. */
/*@ requires intact: temp_controls(pool);
    requires room: slots == \null || room_given(pool, slots, room);
    assigns slots[0 .. (slots == \null ? 0 : room) - 1];
    ensures count: \result == tally(pool->marks, 0, pool->count);
    ensures in_order: slots != \null ==> lists(pool, 0, pool->count, slots, room);
    ensures rest_kept: rest_kept{Pre, Post}(slots, \result); */
size_t temp_unmarked(const struct temp_pool *pool, void **slots, size_t room);

/* The walker: returns the totals, or the first broken rule at the lowest index that breaks one.
 * It ends and stays in bounds whatever the tables, the slots, and the stacks' items and depths
 * are. It calls no hook. Its time is quadratic in the slots. */
/*@ requires intact: temp_controls(pool);
    assigns \nothing;
    ensures accepts_well_formed: temp_valid(pool) && stacks_fit(pool) && stacked_are_marked(pool)
        ==> \result.broken == TEMP_SOUND;
    ensures rejects_ill_formed: \result.broken == TEMP_SOUND ==>
        temp_valid(pool) && stacks_fit(pool) && stacked_are_marked(pool);
    ensures describes: describes(\result, pool); */
struct temp_report temp_check(const struct temp_pool *pool);

/* The auxiliary stack. These calls serve for a parameter stack too. */

/* Makes an empty stack over an array of `capacity` items. TEMP_NULL_ARGUMENT. */
/*@ requires stack: stack == \null || \valid(stack);
    assigns *stack;
    ensures status: \result == (stack == \null || items == \null ? TEMP_NULL_ARGUMENT : TEMP_OK);
    ensures fresh: \result == TEMP_OK ==>
        stack->items == items && stack->depth == 0 && stack->capacity == capacity;
    ensures refusal_changes_nothing: \result != TEMP_OK ==> *stack == \old(*stack); */
enum temp_status temp_stack_init(struct temp_stack *stack, void **items, size_t capacity);

/* `!!`: pushes any value, NULL too. TEMP_BAD_STACK. TEMP_STACK_FULL. */
/*@ requires stack: stack_writable(stack);
    assigns stack->depth, stack->items[stack->depth .. \min(stack->depth, stack->capacity - 1)];
    ensures status: \result == \old(stack->depth > stack->capacity ? TEMP_BAD_STACK :
        stack->depth == stack->capacity ? TEMP_STACK_FULL : TEMP_OK);
    ensures pushed: \result == TEMP_OK ==>
        stack->depth == \old(stack->depth) + 1 && stack->items[\old(stack->depth)] == slot;
    ensures refusal_changes_nothing: \result != TEMP_OK ==> stack->depth == \old(stack->depth); */
enum temp_status temp_protect(struct temp_stack *stack, void *slot);

/* RELEASE: drops the last `count` items. TEMP_BAD_STACK. TEMP_STACK_TOO_SHALLOW. */
/*@ requires stack: \valid(stack);
    assigns stack->depth;
    ensures status: \result == \old(stack->depth > stack->capacity ? TEMP_BAD_STACK :
        stack->depth < count ? TEMP_STACK_TOO_SHALLOW : TEMP_OK);
    ensures dropped: \result == TEMP_OK ==> stack->depth == \old(stack->depth) - count;
    ensures refusal_changes_nothing: \result != TEMP_OK ==> stack->depth == \old(stack->depth); */
enum temp_status temp_release(struct temp_stack *stack, size_t count);

/* SET-LSTACK: empties a stack, whatever its depth. Call it when an error ends a computation. */
/*@ requires stack: \valid(stack);
    assigns stack->depth;
    ensures emptied: stack->depth == 0; */
void temp_reset(struct temp_stack *stack);

#endif
