/* Prints the bytes of a bins heap on 4 KiB that no block can have: in the arena, and in its struct. */
#include <stdio.h>

#include "bins_heap.h"

int main(void)
{
    static _Alignas(BINS_WORD_BYTES) unsigned char arena[4096];
    struct bins_heap heap;
    if (bins_init(&heap, arena, sizeof arena) != BINS_OK)
        return 1;
    size_t in_arena = sizeof arena - bins_statistics(&heap).free;
    printf("Control data of bins on 4 KiB: %zu bytes, of which %zu are in the arena.\n",
           in_arena + sizeof heap, in_arena);
    return 0;
}
