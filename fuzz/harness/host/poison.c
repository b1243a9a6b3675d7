#include "fuzz/harness/core/platform.h"
#include "fuzz/harness/core/setup.h"

__attribute__((weak)) void __asan_poison_memory_region(const volatile void *, size_t);
__attribute__((weak)) void __asan_unpoison_memory_region(const volatile void *, size_t);
__attribute__((weak)) void *__asan_region_is_poisoned(void *, size_t);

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

size_t hp_unpoisoned_bytes(const void *memory, size_t bytes)
{
    void *first =
        __asan_region_is_poisoned ? __asan_region_is_poisoned((void *)memory, bytes) : NULL;
    size_t before = (uintptr_t)first - (uintptr_t)memory;
    /* For a range that leaves the address space, it names the end. */
    return !first ? bytes : before < bytes ? before : 0;
}
