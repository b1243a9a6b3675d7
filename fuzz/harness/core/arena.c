#include "fuzz/harness/core/arena.h"

#include <inttypes.h>

#include "fuzz/harness/core/backing.h"
#include "fuzz/harness/core/finding.h"
#include "fuzz/harness/core/setup.h"
#include "fuzz/script/random.h"

#define GUARD_VALUE 0xC9
/* What is mapped at the least, so that an address a little way off has an offset for a name. */
#define USUAL_ROOM ((size_t)4 << 20)

typedef uint64_t loose_word __attribute__((aligned(1), may_alias));

struct hp_arena hp_arena;
uint8_t hp_guard[HP_GUARD_BYTES];

static struct {
    uint8_t *base;
    size_t room;
} mapped;

HP_UNWATCHED static void soil(uint8_t *memory, size_t bytes)
{
    if (hp_arena.dirt != HP_RANDOM_DIRT) {
        uint8_t dirt = (uint8_t)hp_arena.dirt;
        for (size_t at = 0; at < bytes; at++)
            memory[at] = dirt;
        return;
    }
    /* The last word may run over into the guard, which is laid afterwards. */
    uint64_t random = (uint64_t)(memory - hp_arena.start);
    for (size_t at = 0; at < bytes; at += sizeof random)
        *(loose_word *)(memory + at) = hp_random(&random);
}

static void add_up_pieces(void)
{
    hp_arena.bytes = hp_arena.total = 0;
    for (size_t at = 0; at < hp_arena.piece_count; at++) {
        if (hp_arena.pieces[at].start == hp_arena.start + hp_arena.bytes)
            hp_arena.bytes += hp_arena.pieces[at].bytes;
        hp_arena.total += hp_arena.pieces[at].bytes;
    }
}

static void lengthen_last_piece(size_t bytes)
{
    uint8_t *old_end = hp_piece_end(hp_arena.piece_count - 1);
    hp_arena.pieces[hp_arena.piece_count - 1].bytes += bytes;
    add_up_pieces();
    if (hp_setup.is_untouched)
        return;
    hp_arena_reaches(old_end + bytes + HP_GUARD_BYTES);
    soil(old_end, bytes);
    hp_copy(old_end + bytes, hp_guard, HP_GUARD_BYTES);
    hp_unpoison(old_end, bytes);
}

static void make_room(size_t room)
{
    if (hp_setup.is_untouched) {
        mapped.base = hp_untouched_range();
        mapped.room = room;
        return;
    }
    /* Poison goes by groups of 8 bytes, so take in the ones at the ends. */
    if (hp_arena.start)
        hp_poison(hp_arena.start - 8,
                  (size_t)(hp_piece_end(hp_arena.piece_count - 1) - hp_arena.start) + 16);
    if (mapped.base && room <= mapped.room)
        return;
    mapped.room = room < USUAL_ROOM ? USUAL_ROOM : (room / HP_MARGIN + 1) * HP_MARGIN;
    mapped.base = hp_map_arena(mapped.room);
    for (size_t at = 0; at < HP_GUARD_BYTES; at++)
        hp_guard[at] = GUARD_VALUE;
}

void hp_arena_lay_out(const struct hp_arena_plan *plan)
{
    size_t room = plan->offset + (size_t)plan->bytes + plan->reserve +
                  (hp_adapter.add_memory ? HP_ROOM_FOR_PIECES : 0);
    make_room(room);
    hp_arena.start = mapped.base + plan->offset;
    hp_arena.limit = mapped.base + room;
    hp_arena.reserve = plan->reserve;
    hp_arena.dirt = plan->dirt;
    hp_arena.has_grown = hp_arena.has_shrunk = false;
    hp_arena.piece_count = 1;
    hp_arena.pieces[0] = (struct hp_piece_of_arena){hp_arena.start, 0};
    if (!hp_setup.is_untouched)
        hp_copy(hp_arena.start - HP_GUARD_BYTES, hp_guard, HP_GUARD_BYTES);
    lengthen_last_piece((size_t)plan->bytes);
}

bool hp_arena_grow(size_t bytes)
{
    if (bytes > hp_arena.reserve)
        return false;
    hp_arena.reserve -= bytes;
    lengthen_last_piece(bytes);
    return true;
}

uint8_t *hp_arena_add(size_t bytes, size_t gap)
{
    uint8_t *end = hp_piece_end(hp_arena.piece_count - 1);
    size_t left = (size_t)(hp_arena.limit - end);
    if (hp_arena.piece_count == HP_MOST_PIECES || gap > left || bytes > left - gap)
        return NULL;
    hp_arena.pieces[hp_arena.piece_count++] = (struct hp_piece_of_arena){end + gap, 0};
    lengthen_last_piece(bytes);
    return end + gap;
}

void hp_arena_cut(size_t bytes)
{
    struct hp_piece_of_arena *last = &hp_arena.pieces[hp_arena.piece_count - 1];
    uint8_t *cut = last->start + (last->bytes -= bytes);
    hp_arena.piece_count -= !last->bytes && last != hp_arena.pieces;
    add_up_pieces();
    if (hp_setup.is_untouched)
        return;
    hp_poison(cut, bytes + 8);
    hp_copy(hp_piece_end(hp_arena.piece_count - 1), hp_guard, HP_GUARD_BYTES);
}

bool hp_pieces_hold(const void *memory, size_t bytes)
{
    const uint8_t *run = hp_arena.start;
    for (size_t at = 1; at < hp_arena.piece_count; at++) {
        if (hp_arena.pieces[at].start != hp_piece_end(at - 1))
            run = hp_arena.pieces[at].start;
        if (hp_lies_within(memory, bytes, run, (size_t)(hp_piece_end(at) - run)))
            return true;
    }
    return false;
}

bool hp_arena_is_near(const void *address)
{
    return mapped.base &&
           hp_lies_within(address, 1, mapped.base - HP_MARGIN, mapped.room + 2 * HP_MARGIN);
}

const char *hp_place(const void *address)
{
    if (!hp_arena_is_near(address))
        return hp_text("address 0x%" PRIxPTR, (uintptr_t)address);
    return hp_text("offset %td", (const uint8_t *)address - hp_arena.start);
}

bool hp_is_heap_memory(const void *memory, size_t bytes)
{
    if (hp_arena_holds(memory, bytes))
        return true;
    if (hp_setup.memory == HP_IN_HOST)
        return hp_bytes_in_chunk(memory, bytes) == bytes;
    return hp_setup.memory == HP_IN_STATIC_DATA && hp_static_data_holds(memory, bytes);
}

size_t hp_capacity(void)
{
    size_t arena = hp_arena.total + hp_arena.reserve;
    if (hp_setup.memory == HP_IN_HOST)
        return PTRDIFF_MAX;
    return arena < hp_setup.static_capacity ? hp_setup.static_capacity : arena;
}
