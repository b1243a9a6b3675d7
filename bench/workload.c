/* An allocator's cost on one workload. Prints nanoseconds for each operation, the span of addresses
 * that it used in KiB, and its refusals. Under callgrind, only the measured steps are counted.
 * An argument gives fewer of them, for an allocator that is very slow there. */
#include <heapproof.h>
#include <stdio.h>
#include <stdlib.h>
#include <valgrind/callgrind.h>

#include "bench/clock.h"
#include "fuzz/script/random.h"

#define SLOTS 2000
#define WARM_UP 20000
#define STEPS 200000

static _Alignas(4096) unsigned char arena[1 << 20];
static void *slots[SLOTS];
static uintptr_t lowest = UINTPTR_MAX;
static uintptr_t highest;
static unsigned refusals;

static void take_steps(void *heap, uint64_t *random, int count)
{
    while (count--) {
        void **slot = &slots[hp_random_below(random, SLOTS)];
        if (*slot) {
            hp_adapter.release(heap, *slot);
            *slot = NULL;
            continue;
        }
        size_t bytes = 8 + hp_random_below(random, 505);
        *slot = hp_adapter.allocate(heap, bytes);
        refusals += !*slot;
        if (!*slot)
            continue;
        uintptr_t start = (uintptr_t)(hp_adapter.locate ? hp_adapter.locate(heap, *slot) : *slot);
        lowest = start < lowest ? start : lowest;
        highest = start + bytes > highest ? start + bytes : highest;
    }
}

int main(int argc, char **argv)
{
    int steps = argc > 1 ? atoi(argv[1]) : STEPS;
    uint64_t random = 1;
    void *heap = hp_adapter.init(arena, sizeof arena);
    take_steps(heap, &random, WARM_UP);
    CALLGRIND_START_INSTRUMENTATION;
    double start = processor_seconds();
    take_steps(heap, &random, steps);
    printf("%.1f %zu %u\n", (processor_seconds() - start) / steps * 1e9,
           (size_t)(highest - lowest) / 1024, refusals);
    return 0;
}
