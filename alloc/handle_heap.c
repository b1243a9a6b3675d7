/* The handle heap. handle_heap.h gives the rules and the contracts; handle_moves.h, the steps. */
#include "handle_heap.h"

#include "handle_room.h"
#include "handle_walker.h"
#include "pointers.h"

/*@ requires ready: intact(heap) && !Held;
    assigns HANDLE_LOCK;
    ensures held: Held;
    ensures locked_once: held_once{Pre, Post}; */
static inline void begin_call(const struct handle_heap *heap)
{
    if (heap->lock != NULL)
        //@ calls handle_any_lock_hook;
        heap->lock(heap->lock_context);
    //@ ghost if (heap->lock == NULL) Held = true;
    //@ ghost HandleTurns = ONE_MORE(HandleTurns);
}

/*@ requires ready: controls(heap);
    assigns Held, HOOK_STATE;
    ensures returned: !Held; */
static inline void end_call(const struct handle_heap *heap)
{
    //@ ghost if (heap->unlock == NULL) Held = false;
    if (heap->unlock != NULL)
        //@ calls handle_any_unlock_hook;
        heap->unlock(heap->lock_context);
}

/*@ assigns \nothing;
    ensures value: \result == (entry.state >= HANDLE_MOVABLE ? HANDLE_OK :
        entry.state == HANDLE_PURGED ? HANDLE_IS_PURGED : HANDLE_INVALID); */
static inline enum handle_status need_piece(struct entry entry)
{
    if (entry.state == HANDLE_RELEASED)
        return HANDLE_INVALID;
    return entry.state == HANDLE_PURGED ? HANDLE_IS_PURGED : HANDLE_OK;
}

/*@ requires ready: \valid(heap) && Held;
    assigns heap->count, heap->latest, Count, HANDLE_ENTRIES;
    ensures empty: is_empty && heap->count == 0 && heap->latest == 0;
    ensures rules: recorded && laid_out && packed; */
static void forget_handles(struct handle_heap *heap)
{
    heap->count = 0;
    heap->latest = 0;
    /*@ ghost Count = 0;
        /@ loop invariant in_range: n <= HANDLE_MAX_WORDS;
           loop invariant empty: \forall integer h; 0 <= h < n ==>
               State[h] == HANDLE_RELEASED && Start[h] == 0 && Words[h] == 0 && Bytes[h] == 0;
           loop assigns n, HANDLE_ENTRIES;
           loop variant HANDLE_MAX_WORDS - n; @/
        for (uint32_t n = 0; n < HANDLE_MAX_WORDS; n++)
            State[n] = Start[n] = Words[n] = Bytes[n] = 0; */
}

enum handle_status handle_init(struct handle_heap *heap, void *arena, size_t bytes)
{
    size_t skip = (HANDLE_WORD_BYTES - address_of(arena) % HANDLE_WORD_BYTES) % HANDLE_WORD_BYTES;
    //@ ghost skip_aligns((uintptr_t)arena, skip);
    size_t words = arena == NULL || bytes < skip ? 0 : (bytes - skip) / HANDLE_WORD_BYTES;
    //@ assert measured: skip == arena_skip(arena) && words == arena_words(arena, bytes);
    if (words < HANDLE_MIN_WORDS)
        return HANDLE_ARENA_TOO_SMALL;
    if (words > HANDLE_MAX_WORDS)
        return HANDLE_ARENA_TOO_LARGE;
    heap->cells = cells_from(arena, skip);
    heap->words = (int32_t)words;
    heap->lock = NULL;
    heap->unlock = NULL;
    heap->lock_context = NULL;
    //@ ghost HandleArena = (char *)arena + skip; HandleCells = heap->cells;
    //@ ghost HandleWatched = 0; HandleWatchedByte = HandleArena[0];
    //@ ghost Total = (uint32_t)words; Held = true;
    //@ assert same_memory: HandleCells == first_cell(arena) && \valid(&HANDLE_CELLS);
    //@ assert inside: address_at(Total) <= address(arena) + bytes;
    forget_handles(heap);
    //@ ghost Held = false;
    //@ assert intact: intact(heap);
    return HANDLE_OK;
}

void handle_on_lock(struct handle_heap *heap, handle_lock_hook *lock, handle_lock_hook *unlock,
                    void *context)
{
    heap->lock = lock;
    heap->unlock = unlock;
    heap->lock_context = context;
}

void handle_reset(struct handle_heap *heap)
{
    begin_call(heap);
    forget_handles(heap);
    end_call(heap);
}

/* Gives a piece to a handle that has none, and an entry if it has none either. */
/*@ requires ready: consistent(heap) && 0 < handle <= Count + 1 && !is_piece(handle) &&
        marks < HANDLE_PURGEABLE && supported(start) &&
        vacant(start, start + words_of(bytes), HANDLE_NONE) &&
        (handle > Count ==> clear(table, HANDLE_ENTRY_WORDS) &&
            start + words_of(bytes) + HANDLE_ENTRY_WORDS <= table);
    assigns HANDLE_CELLS, HANDLE_ENTRY(handle), Count, heap->count;
    ensures consistent: consistent(heap) && Count == \max(\old(Count), handle);
    ensures placed: holds(handle, bytes) && Start[handle] == start && Marks[handle] == marks;
    ensures contents_kept: pieces_kept{Pre, Post}; */
static void add_piece(struct handle_heap *heap, handle_id handle, uint32_t start, size_t bytes,
                      uint32_t marks)
{
    //@ assert number: is_number(handle);
    if (handle > entry_count(heap))
        add_entry(heap);
    place_piece(heap, handle, start, bytes, marks);
}

/* The common part of handle_new and handle_refill. `extra` is what the handle's entry needs. */
/*@ requires ready: consistent(heap) && 0 < handle <= Count + 1 && !is_piece(handle) &&
        marks < HANDLE_PURGEABLE && extra == (handle > Count ? HANDLE_ENTRY_WORDS : 0);
    assigns HANDLE_CELLS, HANDLE_ENTRIES, Count, heap->count, Run;
    ensures consistent: consistent(heap);
    ensures placed: \result != 0 ==> holds(handle, bytes) && Marks[handle] == marks &&
        Count == \max(\old(Count), handle);
    ensures appended: \old(clear(table, words_of(bytes) + extra)) ==>
        \result != 0 && is_topmost(handle) && others_untouched{Pre, Post}(handle);
    ensures first_run: \result != 0 ==>
        is_run_for_new{Pre}(Run, words_of(bytes), extra) && is_last_under(handle, Run);
    ensures purge_order: \result != 0 ==> purged_for_new{Pre, Post}(words_of(bytes), extra);
    ensures only_purgeable_lost: others_kept_or_purged{Pre, Post}(handle);
    ensures locked_stay: locked_stay{Pre, Post};
    ensures contents_kept: pieces_kept{Pre, Post};
    ensures short: \result == 0 ==> \old(is_short(table, words_of(bytes) + extra, HANDLE_NONE) &&
        (extra == 0 || clear(table, extra) ==>
            no_room(table, words_of(bytes) + extra, words_of(bytes), HANDLE_NONE)));
    ensures unchanged: \result == 0 ==> unchanged{Pre, Post}(heap); */
static bool allocate(struct handle_heap *heap, handle_id handle, size_t bytes, uint32_t marks,
                     uint32_t extra)
{
    uint32_t top = table_start(heap);
    uint32_t words = piece_words(bytes);
    struct request request = {top, words + extra, words, HANDLE_NONE};
    uint32_t ceiling = choose_run(heap, request);
    if (ceiling == NO_RUN)
        return false;
    if (ceiling != top && !has_room(heap, top, extra, HANDLE_NONE, false)) {
        /* The entry has to be purged for, so the piece goes to the same run or nowhere. */
        if (!has_room(heap, top, words + extra, HANDLE_NONE, true))
            return false;
        ceiling = top;
    }
    //@ ghost Run = ceiling;
    uint32_t start = make_room(heap, ceiling, ceiling == top ? words + extra : words, HANDLE_NONE);
    //@ assert entry_fits: is_number(handle) && clear(table, extra);
    add_piece(heap, handle, start, bytes, marks);
    return true;
}

struct handle_result handle_new(struct handle_heap *heap, size_t bytes)
{
    struct handle_result result = {HANDLE_NONE, HANDLE_NO_SPACE};
    begin_call(heap);
    handle_id handle = next_handle(heap);
    if (allocate(heap, handle, bytes, 0, handle > entry_count(heap) ? HANDLE_ENTRY_WORDS : 0)) {
        heap->latest = 0;
        result = (struct handle_result){handle, HANDLE_OK};
    }
    //@ assert last: Count == 0 || is_number(Count);
    end_call(heap);
    return result;
}

enum handle_status handle_refill(struct handle_heap *heap, handle_id handle, size_t bytes)
{
    enum handle_status status = HANDLE_OK;
    begin_call(heap);
    struct entry entry = look_up(heap, handle);
    if (entry.state != HANDLE_PURGED)
        status = entry.state == HANDLE_RELEASED ? HANDLE_INVALID : HANDLE_NOT_PURGED;
    else if (!allocate(heap, handle, bytes, entry.marks % HANDLE_PURGEABLE, 0))
        status = HANDLE_NO_SPACE;
    //@ assert last: Count == 0 || is_number(Count);
    //@ assert latest: heap->latest == 0 || is_number(heap->latest);
    //@ assert same_count: Count == \at(Count, Pre);
    //@ assert last_in_use: Count == 0 || State[Count] != HANDLE_RELEASED;
    //@ assert latest_released: heap->latest == 0 || State[heap->latest] == HANDLE_RELEASED;
    end_call(heap);
    return status;
}

/*@ requires ready: consistent(heap) && is_handle(handle) && !locked(handle);
    assigns HANDLE_CELLS, HANDLE_ENTRY(handle), Start[..];
    ensures consistent: consistent(heap);
    ensures released: State[handle] == HANDLE_RELEASED;
    ensures stay: earlier_stay{Pre, Post}(handle) && locked_stay{Pre, Post};
    ensures contents_kept: pieces_kept{Pre, Post}; */
static void release(struct handle_heap *heap, handle_id handle)
{
    struct entry entry = read_entry(heap, handle);
    if (entry.state == HANDLE_PURGED)
        empty_entry(heap, handle, HANDLE_RELEASED);
    else
        drop_piece(heap, handle, HANDLE_RELEASED, ceiling_over(heap, entry.start));
}

enum handle_status handle_release(struct handle_heap *heap, handle_id handle)
{
    enum handle_status status = HANDLE_OK;
    begin_call(heap);
    uint32_t state = look_up(heap, handle).state;
    if (state == HANDLE_RELEASED) {
        status = HANDLE_INVALID;
    } else if (state == HANDLE_LOCKED) {
        status = HANDLE_IS_LOCKED;
    } else {
        release(heap, handle);
        trim_table(heap);
        heap->latest = handle <= entry_count(heap) ? (int32_t)handle : 0;
    }
    end_call(heap);
    return status;
}

/* Resizes a piece into the run under `ceiling`, where it needs `words` more. */
/*@ requires ready: consistent(heap) && movable(handle) && is_ceiling(ceiling) &&
        is_border(ceiling) && (clear(ceiling, words) || can_free(ceiling, words, handle)) &&
        (at_home != 0 <==> in_run(handle, ceiling)) && (at_home != 0 ?
            words == growth(handle, bytes) : words == words_of(bytes) >= Words[handle]);
    assigns HANDLE_CELLS, HANDLE_ENTRIES;
    ensures consistent: consistent(heap);
    ensures resized: is_resized{Pre, Post}(handle, bytes);
    ensures last: is_last_under(handle, ceiling);
    ensures purge_order: purged_in_order{Pre, Post}(ceiling, words, handle);
    ensures only_if_needed: \old(clear(ceiling, words)) ==> others_kept{Pre, Post}(handle);
    ensures only_purgeable_lost: others_kept_or_purged{Pre, Post}(handle);
    ensures contents_kept: pieces_kept{Pre, Post}; */
static void resize_into(struct handle_heap *heap, handle_id handle, size_t bytes, uint32_t ceiling,
                        uint32_t words, bool at_home)
{
    uint32_t level = make_room(heap, ceiling, words, handle);
    //@ assert spared: movable(handle) && is_piece(handle);
    if (at_home)
        resize_at_home(heap, handle, level, bytes) /*@ ghost (ceiling) */;
    else
        resize_elsewhere(heap, handle, level, bytes) /*@ ghost (ceiling) */;
}

/*@ requires ready: readable(heap) && movable(handle);
    assigns \nothing;
    ensures home: is_ceiling(\result.home) && in_run(handle, \result.home) &&
        (nothing_locked ==> \result.home == table) && clear(\result.home, 0);
    ensures only_home: \forall integer c; is_ceiling(c) && in_run(handle, c) ==> c == \result.home;
    ensures needs: \result.at_home == growth(handle, bytes) &&
        \result.elsewhere == words_of(bytes) && \result.spared == handle;
    ensures shrinks: bytes <= Bytes[handle] ==> \result.at_home == 0; */
static struct request resize_request(const struct handle_heap *heap, handle_id handle, size_t bytes)
{
    struct entry entry = read_entry(heap, handle);
    //@ assert piece: is_piece(handle);
    uint32_t words = piece_words(bytes);
    uint32_t growth = words > entry.words ? words - entry.words : 0;
    return (struct request){ceiling_over(heap, entry.start), growth, words, handle};
}

enum handle_status handle_resize(struct handle_heap *heap, handle_id handle, size_t bytes)
{
    begin_call(heap);
    struct entry entry = look_up(heap, handle);
    enum handle_status status = entry.state == HANDLE_LOCKED ? HANDLE_IS_LOCKED : need_piece(entry);
    if (status == HANDLE_OK) {
        struct request request = resize_request(heap, handle, bytes);
        uint32_t ceiling = choose_run(heap, request);
        bool at_home = ceiling == request.home;
        //@ ghost Run = ceiling;
        if (ceiling == NO_RUN)
            status = HANDLE_NO_SPACE;
        else
            resize_into(heap, handle, bytes, ceiling, at_home ? request.at_home : request.elsewhere,
                        at_home);
    }
    end_call(heap);
    return status;
}

enum handle_status handle_lock(struct handle_heap *heap, handle_id handle)
{
    begin_call(heap);
    struct entry entry = look_up(heap, handle);
    enum handle_status status = need_piece(entry);
    if (status == HANDLE_OK)
        relabel(heap, handle, HANDLE_LOCKED, entry.marks);
    end_call(heap);
    return status;
}

/*@ requires ready: consistent(heap) && locked(handle);
    assigns HANDLE_CELLS, HANDLE_ENTRY(handle), Start[..];
    ensures consistent: consistent(heap);
    ensures unlocked: movable(handle) && same_size{Pre, Post}(handle) &&
        Marks[handle] == \old(Marks[handle]);
    ensures locked_stay: locked_stay{Pre, Post};
    ensures contents_kept: pieces_kept{Pre, Post}; */
static void unlock_piece(struct handle_heap *heap, handle_id handle)
{
    struct entry entry = read_entry(heap, handle);
    //@ assert piece: is_piece(handle);
    uint32_t level = level_under(heap, entry.start);
    relabel(heap, handle, HANDLE_MOVABLE, entry.marks);
    //@ assert hole: supported(level) && vacant(level, entry.start, HANDLE_NONE);
    if (level < entry.start)
        close_hole(heap, level, entry.start, ceiling_over(heap, entry.start));
}

enum handle_status handle_unlock(struct handle_heap *heap, handle_id handle)
{
    begin_call(heap);
    struct entry entry = look_up(heap, handle);
    if (entry.state == HANDLE_LOCKED)
        unlock_piece(heap, handle);
    end_call(heap);
    return need_piece(entry);
}

enum handle_status handle_set_purgeable(struct handle_heap *heap, handle_id handle, bool may_purge)
{
    begin_call(heap);
    struct entry entry = look_up(heap, handle);
    uint32_t tag = entry.marks % HANDLE_PURGEABLE;
    if (entry.state != HANDLE_RELEASED)
        relabel(heap, handle, entry.state, may_purge ? tag + HANDLE_PURGEABLE : tag);
    end_call(heap);
    return entry.state != HANDLE_RELEASED ? HANDLE_OK : HANDLE_INVALID;
}

enum handle_status handle_set_tag(struct handle_heap *heap, handle_id handle, uint8_t tag)
{
    begin_call(heap);
    struct entry entry = look_up(heap, handle);
    uint32_t flag = entry.marks >= HANDLE_PURGEABLE ? HANDLE_PURGEABLE : 0;
    if (entry.state != HANDLE_RELEASED)
        relabel(heap, handle, entry.state, flag + tag);
    end_call(heap);
    return entry.state != HANDLE_RELEASED ? HANDLE_OK : HANDLE_INVALID;
}

/* The result's value is the number of the item's cell. */
/*@ requires ready: readable(heap);
    assigns \nothing;
    ensures status: \result.status == item_status(handle, index);
    ensures cell: \result.status == HANDLE_OK ? has_cell(handle, index) &&
        \result.value == 2 * Start[handle] + index < 2 * table : \result.value == 0; */
static struct handle_result find_item(const struct handle_heap *heap, handle_id handle,
                                      size_t index)
{
    struct entry entry = look_up(heap, handle);
    if (entry.state < HANDLE_MOVABLE)
        return (struct handle_result){0, need_piece(entry)};
    if (index >= entry.bytes / HANDLE_ITEM_BYTES)
        return (struct handle_result){0, HANDLE_OUT_OF_RANGE};
    return (struct handle_result){2 * entry.start + (uint32_t)index, HANDLE_OK};
}

struct handle_result handle_load(const struct handle_heap *heap, handle_id handle, size_t index)
{
    begin_call(heap);
    struct handle_result result = find_item(heap, handle, index);
    if (result.status == HANDLE_OK)
        result.value = heap->cells[result.value];
    end_call(heap);
    return result;
}

enum handle_status handle_store(struct handle_heap *heap, handle_id handle, size_t index,
                                uint32_t value)
{
    begin_call(heap);
    struct handle_result cell = find_item(heap, handle, index);
    if (cell.status == HANDLE_OK)
        heap->cells[cell.value] = value;
    //@ assert stored: recorded;
    end_call(heap);
    return cell.status;
}

struct handle_info handle_inspect(const struct handle_heap *heap, handle_id handle)
{
    begin_call(heap);
    struct entry entry = look_up(heap, handle);
    void *data = NULL;
    if (entry.state >= HANDLE_MOVABLE)
        data = pointer_to(heap->cells, 2 * (size_t)entry.start);
    end_call(heap);
    return (struct handle_info){data, entry.bytes, (enum handle_state)entry.state,
                                (uint8_t)(entry.marks % HANDLE_PURGEABLE),
                                entry.marks >= HANDLE_PURGEABLE};
}

handle_id handle_recover(const struct handle_heap *heap, const void *pointer)
{
    begin_call(heap);
    handle_id handle = entry_count(heap);
    /*@ loop invariant in_range: handle <= Count;
        loop invariant none: \forall integer h; h > handle ==> !starts_at(h, pointer);
        loop assigns handle;
        loop variant handle; */
    for (; handle != HANDLE_NONE; handle--) {
        struct entry entry = read_entry(heap, handle);
        if (entry.state >= HANDLE_MOVABLE &&
            address_of(pointer_to(heap->cells, 2 * (size_t)entry.start)) == address_of(pointer))
            break;
    }
    end_call(heap);
    return handle;
}

size_t handle_space(const struct handle_heap *heap)
{
    begin_call(heap);
    uint32_t top = table_start(heap);
    uint32_t level = level_under(heap, top);
    //@ ghost used_words_reach(level);
    end_call(heap);
    return (size_t)(top - level) * HANDLE_WORD_BYTES;
}

size_t handle_count(const struct handle_heap *heap)
{
    size_t count = 0;
    begin_call(heap);
    /*@ loop invariant in_range: count < handle <= Count + 1;
        loop invariant count: count == handles_up_to(handle - 1);
        loop assigns handle, count;
        loop variant Count + 1 - handle; */
    for (handle_id handle = 1; handle <= entry_count(heap); handle++)
        if (read_entry(heap, handle).state != HANDLE_RELEASED)
            count++;
    end_call(heap);
    return count;
}

handle_id handle_next(const struct handle_heap *heap, handle_id after)
{
    begin_call(heap);
    handle_id next = after < entry_count(heap) ? after + 1 : HANDLE_NONE;
    /* The last entry is in use, so this ends inside the table. */
    /*@ loop invariant in_range: after < Count ? after < next <= Count : next == HANDLE_NONE;
        loop invariant none: \forall integer h; after < h < next ==> !is_handle(h);
        loop assigns next;
        loop variant Count - next; */
    while (next != HANDLE_NONE && read_entry(heap, next).state == HANDLE_RELEASED)
        next++;
    end_call(heap);
    return next;
}

struct handle_report handle_check(const struct handle_heap *heap)
{
    begin_call(heap);
    struct handle_report report = first_broken_rule(heap);
    if (report.broken == HANDLE_SOUND) {
        report.free = (size_t)count_free_words(heap) * HANDLE_WORD_BYTES;
        report.used = (size_t)heap->words * HANDLE_WORD_BYTES - report.free;
    }
    end_call(heap);
    return report;
}
