#include "fuzz/harness/placement.h"

#include <heapproof.h>

#include "fuzz/harness/arena.h"
#include "fuzz/harness/finding.h"
#include "fuzz/harness/setup.h"
#include "fuzz/harness/state.h"

size_t hp_capacity(void)
{
    size_t arena = hp_arena.bytes + hp_arena.reserve;
    if (hp_setup.memory == HP_IN_HOST)
        return PTRDIFF_MAX;
    return arena < hp_setup.static_capacity ? hp_setup.static_capacity : arena;
}

static bool is_heap_memory(const uint8_t *address, size_t bytes)
{
    if (hp_arena_holds(address, bytes) || hp_setup.memory == HP_IN_HOST)
        return true;
    return hp_setup.memory == HP_IN_STATIC_DATA && hp_static_data_holds(address, bytes);
}

static void out_of_bounds(const uint8_t *address, size_t bytes)
{
    hp_blame(address);
    if (hp_setup.memory == HP_IN_HOST) {
        size_t sound = hp_unpoisoned_bytes(address, bytes);
        hp_now.finding.summary = "A block does not lie in the memory that was obtained for it";
        hp_violation(HP_RULE_BOUNDS, "a block inside memory that the allocator holds",
                     hp_text("%zu bytes, of which only the first %zu are", bytes, sound));
    }
    if (hp_setup.memory == HP_IN_STATIC_DATA)
        hp_violation(HP_RULE_BOUNDS, "a block inside the allocator's static array",
                     hp_text("%s at %s", hp_bytes_text(bytes), hp_place(address)));
    hp_violation(HP_RULE_BOUNDS, hp_text("a block inside the arena of %zu bytes", hp_arena.bytes),
                 hp_text("%s at %s%s", hp_bytes_text(bytes), hp_place(address),
                         hp_arena_is_near(address)
                             ? ""
                             : " (if that is meant, set HP_HOST_MEMORY or HP_STATIC_MEMORY)"));
}

static void check_alignment(const struct hp_block *block, const uint8_t *address)
{
    if ((uintptr_t)address & (block->alignment - 1)) {
        hp_blame(address);
        hp_violation(HP_RULE_ALIGNMENT, hp_text("an address divisible by %zu", block->alignment),
                     hp_text("a remainder of %zu, at %s",
                             (size_t)((uintptr_t)address & (block->alignment - 1)),
                             hp_place(address)));
    }
}

static void overlap(const struct hp_block *block, const struct hp_block *other)
{
    hp_blame(block->address);
    hp_violation(HP_RULE_OVERLAP, hp_text("a block apart from %s", hp_block_text(other)),
                 hp_text("%s at %s", hp_bytes_text(block->size), hp_place(block->address)));
}

/* A block of no bytes may be anywhere, even at a sentinel's address. */
static void claim(struct hp_block *block, size_t bytes)
{
    uintptr_t start = (uintptr_t)block->address;
    if (!bytes)
        return;
    if (!is_heap_memory(block->address, bytes))
        out_of_bounds(block->address, bytes);
    block->size = bytes;
    for (size_t at = 0; at < hp_live.count; at++) {
        const struct hp_block *other = hp_live.blocks[at];
        uintptr_t other_start = (uintptr_t)other->address;
        if (other_start < start + bytes && start < other_start + other->size && other->size &&
            other != block)
            overlap(block, other);
    }
    /* AddressSanitizer's red zones tell where a static array ends, or a piece from malloc. */
    if (hp_setup.memory != HP_IN_ARENA && !hp_arena_holds(block->address, bytes) &&
        hp_unpoisoned_bytes(block->address, bytes) < bytes) {
        block->size = 0;
        out_of_bounds(block->address, bytes);
    }
}

static uint8_t *locate(const struct hp_block *block)
{
    if (!hp_adapter.locate)
        return block->reference;
    hp_enter(NULL);
    uint8_t *address = hp_adapter.locate(hp_now.heap, block->reference);
    hp_leave();
    return address;
}

void hp_place_block(struct hp_block *block)
{
    block->size = 0;
    block->address = locate(block);
    claim(block, block->requested);
    if (block->requested)
        check_alignment(block, block->address);
    if (!hp_checks(HP_RULE_USABLE_SIZE))
        return;
    hp_enter(NULL);
    size_t usable = hp_adapter.usable_size(hp_now.heap, block->reference);
    hp_leave();
    if (usable > block->requested)
        claim(block, usable);
    if (usable < block->requested) {
        hp_blame(block->address);
        hp_violation(HP_RULE_USABLE_SIZE, hp_text("at least %zu bytes", block->requested),
                     hp_text("%zu", usable));
    }
}

static void check_all_apart(void)
{
    struct hp_block **blocks = hp_blocks_in_place_order();
    const struct hp_block *below = NULL;
    for (size_t at = 0; at < hp_live.count; at++) {
        if (!blocks[at]->size)
            continue;
        if (below && (uintptr_t)below->address + below->size > (uintptr_t)blocks[at]->address)
            overlap(blocks[at], below);
        below = blocks[at];
    }
}

void hp_follow_moves(const struct hp_block *except)
{
    bool moved = false;
    for (size_t at = 0; hp_adapter.locate && at < hp_live.count; at++) {
        struct hp_block *block = hp_live.blocks[at];
        uint8_t *address = block == except ? block->address : locate(block);
        if (address == block->address)
            continue;
        if (block->size && !is_heap_memory(address, block->size))
            out_of_bounds(address, block->size);
        if (block->size)
            check_alignment(block, address);
        block->address = address;
        moved = true;
    }
    if (moved)
        check_all_apart();
}

/* The bytes between the live blocks on either side of an offset; 0 if one holds it. */
static size_t gap_around(size_t offset)
{
    size_t low = 0, high = hp_arena.bytes;
    for (size_t at = 0; at < hp_live.count; at++) {
        const struct hp_block *block = hp_live.blocks[at];
        size_t start = (uintptr_t)block->address - (uintptr_t)hp_arena.start;
        size_t end = block->size && start <= offset ? start + block->size : 0;
        low = end > low ? end : low;
        high = block->size && start > offset && start < high ? start : high;
    }
    return low <= offset && low < high ? high - low : 0;
}

size_t hp_widest_gap(size_t enough)
{
    /* The gap that was widest last time is seldom too narrow now, which spares the sorting. */
    static size_t middle_of_widest;
    size_t widest = gap_around(middle_of_widest);
    if (widest >= enough)
        return widest;
    struct hp_block **blocks = hp_blocks_in_place_order();
    for (size_t at = 0, low = 0; at <= hp_live.count; at++) {
        const struct hp_block *above = at < hp_live.count ? blocks[at] : NULL;
        if (above && !above->size)
            continue;
        size_t high = above ? (size_t)(above->address - hp_arena.start) : hp_arena.bytes;
        if (high - low > widest) {
            widest = high - low;
            middle_of_widest = low + widest / 2;
        }
        low = above ? high + above->size : high;
    }
    return widest;
}
