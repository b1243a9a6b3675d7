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
        size_t skew; /* from the memory that is under it */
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
/* Whether an aligned request fits in a chunk depends on the chunk's address. So for a heap that takes
 * such requests, chunks have just the alignment asked for, and are the same in every process. */
bool hp_backing_is_skewed(void);
/* Such a chunk, out of what `obtain` gives; or NULL. */
void *hp_backing_skewed(size_t alignment, size_t bytes, void *(*obtain)(size_t, size_t));
/* Returns what is to be freed. */
void *hp_backing_given(uintptr_t address);
/* How many of the bytes lie in the chunk that they start in; all, if they start in none. */
size_t hp_bytes_in_chunk(const void *memory, size_t bytes);
/* The size of the chunk that starts there; SIZE_MAX if none does. */
size_t hp_chunk_bytes(const void *start);
/* For the next step that makes calls, or for init. */
void hp_backing_fail(uint64_t after, uint64_t more);

#endif
