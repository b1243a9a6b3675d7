#include "fuzz/harness/core/adapter.h"

#include "fuzz/harness/core/setup.h"

#define KNOWN_PROMISES (2U * HP_THREAD_SAFE - 1)
#define KNOWN_TRAITS (2U * HP_UNTOUCHED_RANGE - 1)

static bool is_at_most_one(unsigned bits)
{
    return !(bits & (bits - 1));
}

const char *hp_adapter_inconsistency(void)
{
    const struct hp_adapter *adapter = &hp_adapter;
    unsigned order = adapter->traits & (HP_NEWEST_FIRST | HP_OLDEST_FIRST);
    unsigned fit = adapter->promises & (HP_BEST_FIT | HP_LOWEST_FIT);
    bool is_untouched = hp_has_trait(HP_UNTOUCHED_RANGE);
    bool ends_blocks = adapter->release || adapter->reset || adapter->rewind;
    uint64_t most = is_untouched && SIZE_MAX > UINT32_MAX ? HP_MAX_RANGE : HP_MAX_ARENA;
    unsigned own_memory = adapter->traits & (HP_STATIC_MEMORY | HP_HOST_MEMORY);
    unsigned resize_zero = adapter->traits & (HP_RESIZE_ZERO_RELEASES | HP_RESIZE_ZERO_KEEPS);
    size_t arena_step = adapter->arena_alignment ? adapter->arena_alignment : 1;
    uint64_t largest = adapter->largest_arena ? adapter->largest_arena : most;
    const struct {
        bool holds;
        const char *otherwise;
    } demands[] = {
        {adapter->name && *adapter->name, ".name is not set"},
        {hp_is_power_of_two(adapter->alignment), ".alignment must be a power of two"},
        {adapter->init || own_memory,
         ".init is not set, and .traits has neither HP_STATIC_MEMORY nor HP_HOST_MEMORY"},
        {adapter->allocate || adapter->allocate_zeroed, ".allocate is not set"},
        {!adapter->mark || adapter->rewind, ".mark is set, but .rewind is not"},
        {!adapter->rewind || adapter->mark, ".rewind is set, but .mark is not"},
        {ends_blocks || hp_has_trait(HP_NEVER_RELEASES),
         ".release is not set, nor .reset or .rewind; if no block ever ends, set "
         "HP_NEVER_RELEASES"},
        {!ends_blocks || !hp_has_trait(HP_NEVER_RELEASES),
         "HP_NEVER_RELEASES excludes .release, .reset and .rewind"},
        {is_at_most_one(order), "HP_NEWEST_FIRST and HP_OLDEST_FIRST exclude each other"},
        {adapter->release || !order, "HP_NEWEST_FIRST and HP_OLDEST_FIRST need .release"},
        {adapter->release || !hp_promises(HP_REUSES_FREED | HP_DETECTS_MISUSE),
         "HP_REUSES_FREED and the promises to detect misuse need .release"},
        {adapter->release || adapter->reset || !hp_promises(HP_COALESCES),
         "HP_COALESCES needs .release or .reset"},
        {is_at_most_one(fit), "HP_BEST_FIT and HP_LOWEST_FIT exclude each other"},
        {adapter->walk || !fit, "HP_BEST_FIT and HP_LOWEST_FIT need .walk"},
        {adapter->destroy || !hp_promises(HP_RETURNS_BACKING), "HP_RETURNS_BACKING needs .destroy"},
        {!adapter->also_thread_safe || hp_is_thread_safe(),
         ".also_thread_safe needs HP_THREAD_SAFE"},
        {!hp_is_thread_safe() || !hp_has_trait(HP_NEWEST_FIRST),
         "HP_THREAD_SAFE excludes HP_NEWEST_FIRST: when calls overlap, no block is known to be the "
         "newest"},
        {!is_untouched || !(own_memory || adapter->locate),
         "HP_UNTOUCHED_RANGE excludes HP_STATIC_MEMORY, HP_HOST_MEMORY and .locate"},
        {!is_untouched || !adapter->allocate_zeroed,
         "with HP_UNTOUCHED_RANGE nobody can see that a block is zero: leave out .allocate_zeroed"},
        {!(adapter->promises & ~KNOWN_PROMISES), ".promises has a bit that is no hp_promise"},
        {!(adapter->traits & ~KNOWN_TRAITS), ".traits has a bit that is no hp_trait"},
        {is_at_most_one(own_memory), "HP_STATIC_MEMORY and HP_HOST_MEMORY exclude each other"},
        {is_at_most_one(resize_zero),
         "HP_RESIZE_ZERO_RELEASES and HP_RESIZE_ZERO_KEEPS exclude each other"},
        {adapter->resize ||
             !(resize_zero || hp_has_trait(HP_RESIZE_SHRINKS_ONLY | HP_RESIZE_NULL_ALLOCATES)),
         ".traits speaks of resizing, but .resize is not set"},
        {adapter->statistics || !(adapter->promises & HP_EXACT_STATISTICS),
         "HP_EXACT_STATISTICS needs .statistics"},
        {!(own_memory & HP_HOST_MEMORY) || !(adapter->promises & (HP_COALESCES | HP_FILLS_GAPS)),
         "HP_COALESCES and HP_FILLS_GAPS cannot be checked with HP_HOST_MEMORY"},
        {hp_is_power_of_two(arena_step) && arena_step <= HP_MAX_OFFSET + 1,
         ".arena_alignment must be a power of two up to 4096"},
        {largest <= most && adapter->smallest_arena <= largest,
         ".smallest_arena and .largest_arena must be in order, and at most 1 GiB, or 16 TiB with "
         "HP_UNTOUCHED_RANGE"},
    };
    for (size_t at = 0; at < sizeof demands / sizeof *demands; at++)
        if (!demands[at].holds)
            return demands[at].otherwise;
    return NULL;
}
