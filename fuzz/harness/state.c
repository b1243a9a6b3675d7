#include "fuzz/harness/state.h"

#include "fuzz/harness/memory.h"
#include "fuzz/harness/setup.h"
#include "fuzz/harness/substitutes.h"
#include "fuzz/link/marks.h"

/* A target that was linked without the marks has to reset itself in init. */
#pragma weak hp_first_data
#pragma weak hp_last_data
#pragma weak hp_first_zeroed
#pragma weak hp_last_zeroed
#pragma weak hp_first_code
#pragma weak hp_last_code

/* From the linker. */
extern char __data_start[], _end[];

static struct region {
    uint8_t *start;
    size_t bytes;
    uint8_t *at_load;
} regions[2];

static struct region remember(uint8_t *first, const uint8_t *last)
{
    size_t bytes = (uintptr_t)last > (uintptr_t)first ? (uintptr_t)last - (uintptr_t)first : 0;
    struct region region = {first, bytes, hp_reallocate(NULL, bytes, 1)};
    hp_copy(region.at_load, first, bytes);
    return region;
}

void hp_state_remember(void)
{
    regions[0] = remember(&hp_first_data, &hp_last_data);
    regions[1] = remember(&hp_first_zeroed, &hp_last_zeroed);
}

void hp_state_restore(void)
{
    /* Such a heap would lose track of what it holds from the operating system. */
    if (hp_setup.memory == HP_IN_HOST)
        return;
    hp_return_host_memory();
    for (size_t at = 0; at < sizeof regions / sizeof *regions; at++)
        hp_copy(regions[at].start, regions[at].at_load, regions[at].bytes);
}

bool hp_is_subject_code(uintptr_t address)
{
    return address > (uintptr_t)hp_first_code && address < (uintptr_t)hp_last_code;
}

size_t hp_static_data_bytes(void)
{
    return (uintptr_t)_end - (uintptr_t)__data_start;
}

bool hp_static_data_holds(const void *memory, size_t bytes)
{
    return hp_lies_within(memory, bytes, __data_start, hp_static_data_bytes());
}
