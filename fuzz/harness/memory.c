#include "fuzz/harness/memory.h"

#include <sanitizer/asan_interface.h>

#include "fuzz/harness/setup.h"

#pragma weak __asan_poison_memory_region
#pragma weak __asan_unpoison_memory_region
#pragma weak __asan_region_is_poisoned

bool hp_can_poison(void)
{
    return __asan_poison_memory_region;
}

void hp_poison(const void *memory, size_t bytes)
{
    if (hp_checks(HP_RULE_STRAY_ACCESS))
        __asan_poison_memory_region(memory, bytes);
}

void hp_unpoison(const void *memory, size_t bytes)
{
    if (__asan_unpoison_memory_region)
        __asan_unpoison_memory_region(memory, bytes);
}

bool hp_is_poisoned(const void *memory, size_t bytes)
{
    return __asan_region_is_poisoned && __asan_region_is_poisoned((void *)memory, bytes);
}
