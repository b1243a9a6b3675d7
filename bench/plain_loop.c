/* A baseline: the test that most allocators have. Random sizes up to 512 on a fresh zeroed arena,
 * with contents checked on release, under AddressSanitizer. Exits with 0 if it sees nothing. */
#include <heapproof.h>
#include <stdlib.h>
#include <string.h>

#include "bench/clock.h"
#include "fuzz/script/random.h"

#define SLOTS 128
#define STEPS 10000
#define ARENA_BYTES 65536
#define SECONDS 1.0

void hp_report_failure(const char *what)
{
    (void)what;
    abort();
}

void hp_report_misuse(void)
{
    abort();
}

void hp_report_lock(void)
{
}

void hp_report_unlock(void)
{
}

struct slot {
    void *block;
    size_t bytes;
};

static unsigned char *bytes_of(void *heap, struct slot slot)
{
    return hp_adapter.locate ? hp_adapter.locate(heap, slot.block) : slot.block;
}

static void run(uint64_t *random)
{
    struct slot slots[SLOTS] = {{0}};
    void *arena = calloc(1, ARENA_BYTES);
    void *heap = hp_adapter.init(arena, ARENA_BYTES);
    for (int step = 0; step < STEPS; step++) {
        unsigned char mark = (unsigned char)hp_random_below(random, SLOTS);
        struct slot *slot = &slots[mark];
        if (!slot->block) {
            slot->bytes = 1 + hp_random_below(random, 512);
            slot->block = hp_adapter.allocate(heap, slot->bytes);
            if (slot->block)
                memset(bytes_of(heap, *slot), mark, slot->bytes);
            continue;
        }
        const unsigned char *bytes = bytes_of(heap, *slot);
        for (size_t at = 0; at < slot->bytes; at++)
            if (bytes[at] != mark)
                abort();
        hp_adapter.release(heap, slot->block);
        slot->block = NULL;
    }
    free(arena);
}

int main(void)
{
    for (uint64_t random = 1; processor_seconds() < SECONDS;)
        run(&random);
    return 0;
}
