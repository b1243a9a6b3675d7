/* An allocator's cost on a list of calls, with no checks. Each line of the file is a slot and the
 * bytes to request for it, or -1 to release it. Prints nanoseconds for each call, the span of
 * addresses in KiB, and the refusals. */
#include <heapproof.h>
#include <stdint.h>
#include <stdio.h>
#include <valgrind/callgrind.h>

#include "bench/clock.h"

#define MOST_CALLS 2000000

/* All are static, since the allocator may be malloc. */
static _Alignas(4096) unsigned char arena[64 << 20];
static void *slots[MOST_CALLS];
static struct call {
    int slot, bytes;
} calls[MOST_CALLS];

/* 0 if the file is not such a list. */
static size_t read_calls(const char *path)
{
    FILE *file = fopen(path, "r");
    if (!file)
        return 0;
    size_t count = 0;
    for (struct call call; count < MOST_CALLS &&
                           fscanf(file, "%d %d", &call.slot, &call.bytes) == 2 && call.slot >= 0 &&
                           call.slot < MOST_CALLS;)
        calls[count++] = call;
    count = feof(file) ? count : 0;
    fclose(file);
    return count;
}

int main(int argc, char **argv)
{
    size_t count = argc == 2 ? read_calls(argv[1]) : 0;
    if (count == 0) {
        fprintf(stderr, "trace: needs a file of under %d calls\n", MOST_CALLS);
        return 2;
    }
    void *heap = hp_adapter.init(arena, sizeof arena);
    uintptr_t lowest = UINTPTR_MAX, highest = 0;
    unsigned refusals = 0;
    CALLGRIND_START_INSTRUMENTATION;
    double start = processor_seconds();
    for (const struct call *call = calls; call < calls + count; call++) {
        void **slot = &slots[call->slot];
        if (call->bytes < 0) {
            if (*slot)
                hp_adapter.release(heap, *slot);
            continue;
        }
        /* Some allocators refuse 0 bytes. */
        size_t bytes = call->bytes ? (size_t)call->bytes : 1;
        *slot = hp_adapter.allocate(heap, bytes);
        refusals += !*slot;
        if (!*slot)
            continue;
        lowest = (uintptr_t)*slot < lowest ? (uintptr_t)*slot : lowest;
        highest = (uintptr_t)*slot + bytes > highest ? (uintptr_t)*slot + bytes : highest;
    }
    printf("%.1f %zu %u\n", (processor_seconds() - start) / (double)count * 1e9,
           (size_t)(highest - lowest) / 1024, refusals);
    return 0;
}
