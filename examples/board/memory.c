/* What a compiler may call even in freestanding code. Leave this out if the board has a libc.
 * `volatile` keeps the compiler from turning a loop into a call of the function that it is in. */
#include <stddef.h>
#include <stdint.h>

void *memmove(void *to, const void *from, size_t bytes)
{
    volatile unsigned char *target = to;
    const unsigned char *source = from;
    for (size_t done = 0; done < bytes; done++) {
        size_t at = (uintptr_t)to < (uintptr_t)from ? done : bytes - 1 - done;
        target[at] = source[at];
    }
    return to;
}

void *memcpy(void *to, const void *from, size_t bytes)
{
    return memmove(to, from, bytes);
}

void *memset(void *to, int byte, size_t bytes)
{
    for (size_t at = 0; at < bytes; at++)
        ((volatile unsigned char *)to)[at] = (unsigned char)byte;
    return to;
}

int memcmp(const void *left, const void *right, size_t bytes)
{
    const volatile unsigned char *one = left, *other = right;
    for (size_t at = 0; at < bytes; at++)
        if (one[at] != other[at])
            return one[at] - other[at];
    return 0;
}
