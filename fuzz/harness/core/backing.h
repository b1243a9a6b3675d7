/* The memory that the allocator itself takes from malloc, new and the like. Whoever stands in for
 * those calls reports to these functions. */
#ifndef HP_BACKING_H
#define HP_BACKING_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct hp_backing {
    struct hp_chunk {
        uint8_t *start;
        size_t bytes;
        size_t step; /* in which it was taken */
    } * chunks;      /* taken in this input, and not given back */
    size_t count, capacity;
    uint32_t to_pass, to_fail; /* so many calls succeed, and then so many fail */
    bool has_failed;           /* in the latest call into the allocator */
    bool has_orphans;
};

extern struct hp_backing hp_backing;

/* Whether the call that the allocator is making is to fail. */
bool hp_backing_fails(void);
/* Returns `memory`, which may be NULL. */
void *hp_backing_taken(void *memory, size_t bytes);
/* Returns whether it was one of the chunks. */
bool hp_backing_given(uintptr_t address);
/* How many of the bytes lie in the chunk that they start in; all, if they start in none. */
size_t hp_bytes_in_chunk(const void *memory, size_t bytes);
/* For the next step that makes calls, or for init. */
void hp_backing_fail(uint64_t after, uint64_t more);

#endif
