#include "fuzz/script/errors.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void hp_give_up(const char *what)
{
    fprintf(stderr, "heapproof: %s: %s\n", what, strerror(errno));
    _Exit(HP_GAVE_UP);
}

void *hp_reallocate(void *memory, size_t count, size_t size)
{
    void *grown = reallocarray(memory, count ? count : 1, size);
    if (!grown)
        hp_give_up("out of memory");
    return grown;
}
