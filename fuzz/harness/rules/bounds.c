/* A block lies in the heap's memory for as long as it is live. */
#include "fuzz/harness/core/arena.h"
#include "fuzz/harness/core/backing.h"
#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/setup.h"

static void out_of_bounds(const uint8_t *address, size_t bytes)
{
    hp_blame(address);
    if (hp_setup.memory == HP_IN_HOST) {
        size_t sound = hp_unpoisoned_bytes(address, bytes);
        hp_now.finding.summary = "A block does not lie in the memory that was obtained for it";
        hp_violation(HP_RULE_BOUNDS, "a block inside memory that the allocator holds",
                     hp_text("%s, of which only the first %zu are", hp_bytes_text(bytes),
                             sound < bytes ? sound : hp_bytes_in_chunk(address, bytes)));
    }
    if (hp_setup.memory == HP_IN_STATIC_DATA)
        hp_violation(HP_RULE_BOUNDS, "a block inside the allocator's static array",
                     hp_text("%s at %s", hp_bytes_text(bytes), hp_place(address)));
    hp_violation(HP_RULE_BOUNDS,
                 hp_arena.total > hp_arena.bytes
                     ? "a block inside one piece of the heap's memory"
                     : hp_text("a block inside the arena of %zu bytes", hp_arena.bytes),
                 hp_text("%s at %s%s", hp_bytes_text(bytes), hp_place(address),
                         hp_arena_is_near(address)
                             ? ""
                             : " (if that is meant, set HP_HOST_MEMORY or HP_STATIC_MEMORY)"));
}

static void check_bounds(const struct hp_call *call)
{
    if (!hp_is_heap_memory(call->block->address, call->claimed))
        out_of_bounds(call->block->address, call->claimed);
}

/* AddressSanitizer's red zones tell where a static array ends, or a piece from a library's malloc.
 * Live blocks are poisoned too, so this comes after the check for an overlap. */
static void check_red_zones(const struct hp_call *call)
{
    struct hp_block *block = call->block;
    if (hp_setup.memory == HP_IN_ARENA || hp_arena_holds(block->address, block->size) ||
        hp_unpoisoned_bytes(block->address, block->size) == block->size)
        return;
    block->size = 0;
    out_of_bounds(block->address, call->claimed);
}

static void given_up(const struct hp_block *block, const char *how)
{
    hp_blame(block->address);
    hp_now.finding.summary = "The allocator gave up memory that holds a live block";
    hp_violation(HP_RULE_BOUNDS, hp_text("the heap to keep the memory of %s", hp_block_text(block)),
                 how);
}

static void check_after_shrinking(const struct hp_call *call)
{
    (void)call;
    for (size_t at = 0; at < hp_live.count; at++) {
        const struct hp_block *block = hp_live.blocks[at];
        if (block->size && !hp_is_heap_memory(block->address, block->size))
            given_up(block, "remove_memory took it away");
    }
}

static void check_for_orphans(const struct hp_call *call)
{
    (void)call;
    for (size_t at = 0; hp_backing.has_orphans && at < hp_live.count; at++)
        if (hp_live.blocks[at]->is_orphan)
            given_up(hp_live.blocks[at], "it went back to free or delete");
    hp_backing.has_orphans = false;
}

static bool bounds_applies(void)
{
    return hp_setup.memory != HP_IN_HOST || hp_setup.measured.from_malloc;
}

const struct hp_rule_code hp_bounds_rule = {.applies = bounds_applies,
                                            .always_listens = true,
                                            .on = {[HP_ON_CLAIM] = check_bounds,
                                                   [HP_ON_CLAIMED] = check_red_zones,
                                                   [HP_ON_MOVED] = check_bounds,
                                                   [HP_ON_MEMORY] = check_after_shrinking,
                                                   [HP_ON_STEP] = check_for_orphans}};
