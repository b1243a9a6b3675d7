#include "fuzz/harness/core/sort.h"

#define FEWEST_BLOCKS_FOR_RADIX 1024

struct keyed_block {
    uintptr_t key;
    struct hp_block *block;
};

static inline uintptr_t sort_key(const struct hp_block *block, enum hp_sort_key key)
{
    return key == HP_BY_AGE ? block->serial : (uintptr_t)block->address;
}

static void shell_sort(struct hp_block **blocks, size_t count, enum hp_sort_key key)
{
    size_t stride = 1;
    while (stride < count / 3)
        stride = 3 * stride + 1;
    for (; stride; stride /= 3) {
        for (size_t next = stride; next < count; next++) {
            struct hp_block *block = blocks[next];
            size_t at = next;
            for (; at >= stride && sort_key(blocks[at - stride], key) > sort_key(block, key);
                 at -= stride)
                blocks[at] = blocks[at - stride];
            blocks[at] = block;
        }
    }
}

static void deal_by_byte(struct keyed_block *to, const struct keyed_block *from, size_t count,
                         unsigned shift)
{
    uint32_t starts[UINT8_MAX + 2] = {0};
    for (size_t at = 0; at < count; at++)
        starts[(uint8_t)(from[at].key >> shift) + 1]++;
    for (size_t byte = 1; byte <= UINT8_MAX; byte++)
        starts[byte] += starts[byte - 1];
    for (size_t at = 0; at < count; at++)
        to[starts[(uint8_t)(from[at].key >> shift)]++] = from[at];
}

/* It reads each block once, which counts when the blocks are too many for the cache. */
static void radix_sort(struct hp_block **blocks, size_t count, enum hp_sort_key key)
{
    static struct keyed_block *room;
    static size_t capacity;
    if (capacity < count) {
        capacity = count + count / 2;
        room = hp_reallocate(room, 2 * capacity, sizeof *room);
    }
    struct keyed_block *sorted = room, *spare = room + count;
    uintptr_t differing = 0;
    for (size_t at = 0; at < count; at++) {
        sorted[at] = (struct keyed_block){sort_key(blocks[at], key), blocks[at]};
        differing |= sorted[at].key ^ sorted[0].key;
    }
    for (unsigned shift = 0; differing; shift += 8, differing >>= 8) {
        struct keyed_block *dealt = spare;
        deal_by_byte(dealt, sorted, count, shift);
        spare = sorted;
        sorted = dealt;
    }
    for (size_t at = 0; at < count; at++)
        blocks[at] = sorted[at].block;
}

void hp_sort_blocks(struct hp_block **blocks, size_t count, enum hp_sort_key key)
{
    if (count < FEWEST_BLOCKS_FOR_RADIX)
        shell_sort(blocks, count, key);
    else
        radix_sort(blocks, count, key);
}
