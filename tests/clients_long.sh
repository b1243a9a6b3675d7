#!/bin/sh
# What a client of the built-in allocators can prove, and what it cannot.
# shellcheck source=tests/prove_lib.sh
. "$(dirname "$0")/prove_lib.sh"

test_a_client_has_its_own_hooks_and_uses_a_block() {
    prove 0 "$root/examples/proved/ring_user.c" --function box --function share \
        --function disable_interrupts --function enable_interrupts
}

test_all_the_headers_go_together() {
    cat >own.c <<'END'
#include "bins_heap.h"
#include "handle_lists.h"
#include "pascal_heap.h"
#include "ring_heap.h"
#include "temp_pool.h"
/*@ requires ring_valid(ring) && !Locked && handle_valid(handles);
    requires bins_valid(bins) && !InLock;
    assigns RING_LOCK, HANDLE_LOCK, BINS_LOCK; */
size_t both(struct ring_heap *ring, struct handle_heap *handles, struct bins_heap *bins)
{
    bins_statistics(bins);
    return ring_check(ring).broken == TAG_SOUND ? handle_count(handles) : 0;
}
END
    prove 0 own.c --function both
}

test_unsound_uses_fail() {
    cat >own.c <<'END'
#include "ring_heap.h"
/*@ requires \valid(heap) && \valid(arena + (0 .. 4095)) && \separated(heap, arena + (0 .. 4095));
    assigns *heap, TAG_ARENA(arena, 4096), Arena, Cells, Top, TAG_BLOCKS, HasLock, RING_LOCK;
    ensures wish: ring_valid(heap); */
void scribble(struct ring_heap *heap, char *arena)
{
    ring_init(heap, arena, 4096);
    arena[20] = 1;
}
/*@ requires ring_valid(heap) && !Locked && not_forged(block) && \valid((char *)block);
    assigns RING_STATE(heap), TAG_REPORT, RING_LOCK;
    ensures wish: \result == \old(*(char *)block); */
char after_release(struct ring_heap *heap, void *block)
{
    ring_free(heap, block);
    return *(char *)block;
}
/*@ ensures wish: \result.status == TAG_OK; */
struct tag_result ring_allocate(struct ring_heap *heap, size_t bytes);
END
    set -- own.c --goal wish --timeout 5 --function scribble
    prove 1 "$@" --function after_release --function ring_allocate
    expect_results '.proofs[0].problems | map([.rule, .function]) | contains([["unproved", "scribble"],
        ["unproved", "after_release"], ["assumption", "ring_allocate"]])'
    sed -i '/arena\[20\]/d; /wish: \\result.status/d' own.c
    prove 0 "$@"
}

run_cases
