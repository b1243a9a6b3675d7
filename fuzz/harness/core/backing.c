#include "fuzz/harness/core/backing.h"

#include "fuzz/harness/core/blocks.h"
#include "fuzz/harness/core/counters.h"
#include "fuzz/harness/core/finding.h"
#include "fuzz/harness/core/memory.h"
#include "fuzz/harness/core/setup.h"

#define MALLOC_ALIGNMENT 16
#define LARGEST_SKEWED ((size_t)1 << 24)

struct hp_backing hp_backing;

void hp_backing_fail(uint64_t after, uint64_t more)
{
    hp_backing.to_pass = (uint32_t)after;
    hp_backing.to_fail = (uint32_t)(more < UINT32_MAX ? more + 1 : more);
}

/* What `check` or `walk` takes for itself is not the heap's backing. */
bool hp_backing_fails(void)
{
    if (!hp_now.depth || hp_now.is_aside)
        return false;
    hp_counters->backing_calls++;
    if (hp_backing.to_pass || !hp_backing.to_fail) {
        hp_backing.to_pass -= hp_backing.to_pass != 0;
        return false;
    }
    hp_backing.to_fail--;
    hp_counters->backing_failures++;
    return hp_backing.has_failed = true;
}

void *hp_backing_taken(void *memory, size_t bytes)
{
    if (!memory || !hp_now.depth)
        return memory;
    if (hp_backing.count == hp_backing.capacity) {
        hp_backing.capacity = 2 * hp_backing.capacity + 16;
        hp_backing.chunks =
            hp_reallocate(hp_backing.chunks, hp_backing.capacity, sizeof *hp_backing.chunks);
    }
    hp_backing.chunks[hp_backing.count++] = (struct hp_chunk){memory, bytes, 0, hp_now.step};
    return memory;
}

bool hp_backing_is_skewed(void)
{
    return hp_now.depth && hp_setup.asks_for_alignment;
}

void *hp_backing_skewed(size_t alignment, size_t bytes, void *(*obtain)(size_t, size_t))
{
    size_t skew = alignment < MALLOC_ALIGNMENT ? MALLOC_ALIGNMENT : alignment, span = 2 * skew;
    if (bytes > LARGEST_SKEWED || skew > LARGEST_SKEWED || !hp_is_power_of_two(skew))
        return hp_backing_taken(obtain(skew, bytes), bytes);
    /* No address in it then has a wider alignment than this. */
    while (span <= skew + bytes)
        span *= 2;
    uint8_t *memory = obtain(span, skew + bytes);
    if (!memory)
        return NULL;
    hp_poison(memory, skew);
    hp_backing_taken(memory + skew, bytes);
    hp_backing.chunks[hp_backing.count - 1].skew = skew;
    return memory + skew;
}

/* They may yet end with this call, as in a reset. */
static void mark_orphans(struct hp_chunk chunk)
{
    for (size_t at = 0; at < hp_live.count; at++) {
        struct hp_block *block = hp_live.blocks[at];
        if (block->size && hp_lies_within(block->address, 1, chunk.start, chunk.bytes))
            hp_backing.has_orphans = block->is_orphan = true;
    }
}

void *hp_backing_given(uintptr_t address)
{
    for (size_t at = hp_backing.count; at-- > 0;) {
        if ((uintptr_t)hp_backing.chunks[at].start == address) {
            struct hp_chunk chunk = hp_backing.chunks[at];
            mark_orphans(chunk);
            hp_backing.chunks[at] = hp_backing.chunks[--hp_backing.count];
            return chunk.start - chunk.skew;
        }
    }
    return (void *)address;
}

size_t hp_bytes_in_chunk(const void *memory, size_t bytes)
{
    for (size_t at = hp_backing.count; at-- > 0;) {
        size_t offset = (uintptr_t)memory - (uintptr_t)hp_backing.chunks[at].start;
        size_t left = hp_backing.chunks[at].bytes - offset;
        if (offset < hp_backing.chunks[at].bytes)
            return bytes < left ? bytes : left;
    }
    return bytes;
}

size_t hp_chunk_bytes(const void *start)
{
    for (size_t at = hp_backing.count; at-- > 0;)
        if (hp_backing.chunks[at].start == start)
            return hp_backing.chunks[at].bytes;
    return SIZE_MAX;
}
