#include "fuzz/harness/core/lifetimes.h"

#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/contents.h"
#include "fuzz/harness/core/setup.h"

#define MARK_BYTES 64

size_t hp_mark_count;

static struct {
    _Alignas(MARK_BYTES) uint8_t storage[MARK_BYTES];
    uint32_t serial; /* of the first block after it */
} marks[HP_MOST_MARKS + 1];

const char *hp_reason_to_keep(const struct hp_block *block)
{
    if (hp_mark_count && block->serial < marks[hp_mark_count - 1].serial)
        return "the block is older than a mark that stands";
    if (hp_setup.dialect.order == HP_AS_A_STACK && block != hp_live.blocks[hp_live.count - 1])
        return "the block is not the newest";
    if (hp_setup.dialect.order == HP_AS_A_QUEUE && block != hp_live.blocks[0])
        return "the block is not the oldest";
    return NULL;
}

static bool release_if_allowed(struct hp_block *block)
{
    if (hp_reason_to_keep(block))
        return false;
    hp_contents_check(block, block->size, HP_RULE_CONTENTS);
    hp_release(block);
    return true;
}

size_t hp_release_every(size_t n)
{
    size_t released = 0;
    uint32_t order = hp_setup.dialect.order;
    for (size_t at = hp_live.count; n && at-- > 0;) {
        /* A release may take further blocks with it, in a heap that purges. */
        if (at % n == 0 && at < hp_live.count)
            released +=
                release_if_allowed(hp_live.blocks[order == HP_AS_A_QUEUE   ? 0
                                                  : order == HP_AS_A_STACK ? hp_live.count - 1
                                                                           : at]);
    }
    return released;
}

void hp_set_mark(void)
{
    for (size_t at = 0; at < MARK_BYTES; at++)
        marks[hp_mark_count].storage[at] = 0;
    marks[hp_mark_count].serial = hp_live.made;
    hp_begin_call("mark");
    hp_adapter.mark(hp_now.heap, marks[hp_mark_count++].storage);
    hp_end_call();
    hp_follow_moves(NULL);
    hp_tell(HP_ON_RESHAPED, NULL);
}

/* They are the allocator's again from the start of the call. */
static size_t give_up_blocks_from(uint32_t serial)
{
    size_t ended = 0;
    for (; hp_live.count && hp_live.blocks[hp_live.count - 1]->serial >= serial; ended++) {
        hp_block_expose(hp_live.blocks[hp_live.count - 1]);
        hp_block_retire(hp_live.blocks[hp_live.count - 1]);
    }
    return ended;
}

static void finish_ending(void)
{
    hp_end_call();
    hp_follow_moves(NULL);
    hp_tell(HP_ON_RESHAPED, NULL);
}

size_t hp_rewind_to(size_t below)
{
    size_t ended = give_up_blocks_from(marks[below].serial);
    hp_mark_count = below + 1;
    hp_begin_call("rewind");
    hp_adapter.rewind(hp_now.heap, marks[below].storage);
    finish_ending();
    return ended;
}

size_t hp_reset_heap(void)
{
    size_t ended = give_up_blocks_from(0);
    hp_mark_count = 0;
    hp_begin_call("reset");
    hp_adapter.reset(hp_now.heap);
    finish_ending();
    return ended;
}

void hp_end_all_blocks(void)
{
    for (; hp_mark_count; hp_mark_count--)
        hp_rewind_to(hp_mark_count - 1);
    if (hp_adapter.release)
        hp_release_every(1);
    else if (hp_adapter.reset)
        hp_reset_heap();
}
