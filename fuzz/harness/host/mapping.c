#include <sys/mman.h>

#include "fuzz/harness/core/platform.h"
#include "fuzz/protocol.h"

#define IS_WIDE (UINTPTR_MAX > UINT32_MAX)

uint8_t *hp_map_arena(size_t room)
{
    static uint8_t *mapping;
    static size_t mapped_bytes;
    if (mapping) {
        hp_unpoison(mapping, mapped_bytes);
        munmap(mapping, mapped_bytes);
    }
    mapped_bytes = room + 2 * HP_MARGIN;
    mapping = mmap((void *)((uintptr_t)(IS_WIDE ? HP_ARENA_BASE_64 : HP_ARENA_BASE_32) - HP_MARGIN),
                   mapped_bytes, PROT_READ | PROT_WRITE,
                   MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (mapping == MAP_FAILED)
        hp_give_up("cannot map an arena of that size");
    hp_poison(mapping, mapped_bytes);
    return mapping + HP_MARGIN;
}

void hp_arena_reaches(const uint8_t *end)
{
    (void)end;
}

/* Nothing is mapped there, so a touch is a crash. */
uint8_t *hp_untouched_range(void)
{
    return (uint8_t *)(uintptr_t)(IS_WIDE ? HP_RANGE_BASE_64 : HP_ARENA_BASE_32);
}
