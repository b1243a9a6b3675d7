/* The calls into the allocator, each with the checks that its own result needs. */
#ifndef HP_CALLS_H
#define HP_CALLS_H

#include "fuzz/harness/blocks.h"

enum hp_way {
    HP_PLAINLY,
    HP_ZERO_FILLED,
    HP_ALIGNED_TO
};

struct hp_request {
    enum hp_way way;
    size_t size;
    size_t factor; /* the count of a zeroed request, the alignment of an aligned one */
};

/* What happens within a step that has `largest` in it, for those who spell such steps out. */
enum hp_event {
    HP_OPENED_HEAP,
    HP_PROBED,         /* a request of `bytes`, while the largest is looked for */
    HP_RELEASED_PROBE, /* and its release, if it was served */
    HP_SETTLED_SIZE    /* operand `at` has come to `bytes` */
};
extern void (*hp_witness)(enum hp_event event, size_t at, size_t bytes);

/* Starts from a fresh state. False if the allocator declines the arena. */
bool hp_open_heap(const struct hp_program *program);
void hp_close_heap(void);

/* NULL if the request is refused. */
struct hp_block *hp_allocate(struct hp_request request);
void hp_release(struct hp_block *block);
void hp_resize(struct hp_block *block, size_t bytes);
/* Releases something that is not a live block. */
void hp_misuse(void *reference);
/* The largest request that is served now, by bisection; 0 if there is none. */
size_t hp_largest(void);

/* Takes in a block that a target's own operation has got. */
struct hp_block *hp_adopt(void *reference, size_t bytes);
/* Takes in a new size, and perhaps a new reference, that a target's own operation has brought. */
void hp_adopt_resized(struct hp_block *block, void *reference, size_t bytes);

#endif
