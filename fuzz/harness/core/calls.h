/* The calls into the allocator. Each tells the rules what came of it. */
#ifndef HP_CALLS_H
#define HP_CALLS_H

#include "fuzz/harness/core/blocks.h"
#include "fuzz/harness/core/finding.h"

struct hp_request {
    enum hp_way way;
    size_t size;
    size_t factor; /* the count of a zeroed request, the alignment of an aligned one */
};

/* What the adapter has said of the block that the call under way is to give. */
struct hp_expectation {
    const void *region; /* or NULL */
    size_t region_bytes;
    size_t alignment, offset;
};
extern struct hp_expectation hp_expected;

/* Around a call that a step asks for. */
void hp_begin_call(const char *name);
void hp_end_call(void);
/* Whether the latest call was a variant, short of backing or overlapped: then it may refuse or choose
 * freely. */
bool hp_call_was_special(void);

/* NULL if the request is refused. */
struct hp_block *hp_allocate(struct hp_request request);
/* The same, but the block is not filled or counted: give it back at once. */
struct hp_block *hp_obtain(struct hp_request request);
void hp_release(struct hp_block *block);
void hp_resize(struct hp_block *block, size_t bytes);
/* Releases something that is not a live block. */
void hp_misuse(void *reference);

/* Releases a block whose first release is under way. */
void hp_release_again(void *reference);

/* Around a call that is about a block; the second only if the block is to be as it was. */
void hp_lend(struct hp_block *block);
void hp_take_back(struct hp_block *block);
/* For a heap that moves blocks, once it is quiet: finds and checks them all. */
void hp_place_waiting_blocks(void);

/* For other calls than those: each takes in a new block, or a block's new size and place. */
struct hp_block *hp_adopt(void *reference, size_t bytes);
void hp_adopt_resized(struct hp_block *block, void *reference, size_t bytes);
void hp_adopt_refusal(size_t bytes);
/* The same for a block that has been without a place since it had `size` bytes. */
void hp_settle_resized(struct hp_block *block, size_t size, void *reference, size_t bytes);

/* Gives the block more bytes, once the rules have no objection. */
void hp_claim(struct hp_block *block, size_t bytes);
/* For a heap that moves blocks: finds and checks all but `except`, which may be NULL. */
void hp_follow_moves(const struct hp_block *except);

#endif
