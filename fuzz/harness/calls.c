#include "fuzz/harness/calls.h"

#include <heapproof.h>

#include "fuzz/harness/arena.h"
#include "fuzz/harness/contents.h"
#include "fuzz/harness/counters.h"
#include "fuzz/harness/finding.h"
#include "fuzz/harness/placement.h"
#include "fuzz/harness/promises.h"
#include "fuzz/harness/setup.h"
#include "fuzz/harness/state.h"
#include "fuzz/harness/statistics.h"
#include "fuzz/script/churn.h"

void (*hp_witness)(enum hp_event event, size_t at, size_t bytes);

static void witness(enum hp_event event, size_t bytes)
{
    if (hp_witness)
        hp_witness(event, 0, bytes);
}

static void end_call(bool was_misuse)
{
    hp_leave();
    hp_promises_after_call(was_misuse);
}

bool hp_open_heap(const struct hp_program *program)
{
    hp_blocks_reset(program->name_count + HP_CHURN_NAMES);
    hp_state_restore();
    hp_arena_lay_out(&program->arena);
    hp_promises_start();
    witness(HP_OPENED_HEAP, 0);
    hp_enter("init");
    hp_now.heap =
        hp_adapter.init ? hp_adapter.init(hp_arena.start, hp_arena.bytes) : hp_arena.start;
    end_call(false);
    hp_arena_check_guards();
    if (hp_now.heap)
        hp_statistics_start();
    return hp_now.heap;
}

void hp_close_heap(void)
{
    if (!hp_adapter.destroy)
        return;
    hp_enter("destroy");
    hp_adapter.destroy(hp_now.heap);
    end_call(false);
    hp_arena_check_guards();
}

static void *ask(struct hp_request request)
{
    void *reference;
    if (request.way == HP_ALIGNED_TO) {
        hp_enter("allocate_aligned");
        reference = hp_adapter.allocate_aligned(hp_now.heap, request.factor, request.size);
    } else if (request.way == HP_ZERO_FILLED || !hp_adapter.allocate) {
        hp_enter("allocate_zeroed");
        reference = hp_adapter.allocate_zeroed(
            hp_now.heap, request.way == HP_ZERO_FILLED ? request.factor : 1, request.size);
    } else {
        hp_enter("allocate");
        reference = hp_adapter.allocate(hp_now.heap, request.size);
    }
    end_call(false);
    return reference;
}

static void check_possible(size_t bytes, bool wraps, const void *reference)
{
    if (!wraps && bytes <= hp_capacity())
        return;
    hp_blame(reference);
    hp_violation(HP_RULE_IMPOSSIBLE_REQUEST,
                 wraps ? "NULL, as count * size does not fit in a size_t"
                       : hp_text("NULL, as %zu bytes are more than the heap can hold", bytes),
                 hp_text("a block at %s", hp_place(reference)));
}

static struct hp_block *place_new(void *reference, size_t bytes, size_t alignment)
{
    hp_follow_moves(NULL);
    struct hp_block *block = hp_block_new(reference, bytes, alignment);
    hp_place_block(block);
    return block;
}

/* Everything but filling the block. */
static struct hp_block *obtain(struct hp_request request)
{
    size_t bytes = request.size;
    bool wraps =
        request.way == HP_ZERO_FILLED && __builtin_mul_overflow(request.factor, bytes, &bytes);
    void *reference = ask(request);
    if (!reference) {
        hp_follow_moves(NULL);
        if (request.way == HP_PLAINLY)
            hp_promises_after_refusal(bytes);
        hp_statistics_after_refusal(wraps ? SIZE_MAX : bytes, request.way == HP_PLAINLY
                                                                  ? HP_OF_PLAIN_REQUEST
                                                                  : HP_OF_OTHER_CALL);
        return NULL;
    }
    check_possible(bytes, wraps, reference);
    bool stricter = request.way == HP_ALIGNED_TO && request.factor > hp_adapter.alignment;
    struct hp_block *block =
        place_new(reference, bytes, stricter ? request.factor : hp_adapter.alignment);
    /* The wider alignment is owed for the place first given, and not across a resize or a move. */
    block->alignment = hp_adapter.alignment;
    block->plain = request.way == HP_PLAINLY;
    if (block->plain)
        hp_statistics_after_serving(bytes);
    else
        hp_statistics_after_change(request.way == HP_ALIGNED_TO);
    return block;
}

static void note_answer(uintptr_t answer)
{
    hp_now.story.digest = (hp_now.story.digest + answer + 1) * UINT64_C(0x9E3779B97F4A7C15);
}

static void take_over(const struct hp_block *block)
{
    hp_contents_write(block);
    hp_block_hide(block);
    hp_counters->served += block->requested != 0;
    hp_now.story.served += block->requested != 0;
    /* On host memory, addresses differ from one input to the next. */
    bool is_placed = block->requested && hp_setup.memory != HP_IN_HOST;
    note_answer(is_placed ? (uintptr_t)block->address : 1);
    HP_OUTCOME("%s at %s", hp_bytes_text(block->size), hp_place(block->address));
}

static void count_refusal(void)
{
    hp_counters->refused++;
    note_answer(0);
    HP_OUTCOME("refused");
}

struct hp_block *hp_allocate(struct hp_request request)
{
    struct hp_block *block = obtain(request);
    if (!block) {
        count_refusal();
        return NULL;
    }
    if (request.way == HP_ZERO_FILLED)
        hp_contents_check_zero(block);
    hp_counters->served_zeroed += request.way == HP_ZERO_FILLED && block->requested;
    hp_counters->served_aligned += request.way == HP_ALIGNED_TO && block->requested;
    take_over(block);
    return block;
}

struct hp_block *hp_adopt(void *reference, size_t bytes)
{
    struct hp_block *block = place_new(reference, bytes, hp_adapter.alignment);
    take_over(block);
    return block;
}

static void give_back(struct hp_block *block)
{
    size_t reusable = block->plain ? block->requested : 0;
    hp_enter("release");
    hp_adapter.release(hp_now.heap, block->reference);
    hp_block_retire(block);
    end_call(false);
    hp_promises_after_release(reusable);
    hp_follow_moves(NULL);
    hp_statistics_after_change(false);
}

void hp_release(struct hp_block *block)
{
    hp_block_expose(block);
    give_back(block);
}

void hp_adopt_resized(struct hp_block *block, void *reference, size_t bytes)
{
    size_t kept = bytes < block->size ? bytes : block->size;
    block->size = 0;
    hp_follow_moves(block);
    block->reference = reference;
    block->requested = bytes;
    block->plain = false;
    hp_place_block(block);
    hp_contents_check(block, kept, HP_RULE_RESIZE_CONTENTS);
    take_over(block);
}

void hp_resize(struct hp_block *block, size_t bytes)
{
    const uint8_t *earlier_address = block->address;
    hp_block_expose(block);
    hp_enter("resize");
    void *reference = hp_adapter.resize(hp_now.heap, block->reference, bytes);
    end_call(false);
    if (reference) {
        check_possible(bytes, false, reference);
        hp_adopt_resized(block, reference, bytes);
        hp_counters->served_resizes += bytes != 0;
        hp_statistics_after_change(block->address != earlier_address);
    } else if (!bytes && (hp_adapter.traits & HP_RESIZE_ZERO_RELEASES)) {
        hp_block_retire(block);
        hp_follow_moves(NULL);
        hp_statistics_after_change(false);
        HP_OUTCOME("released");
    } else {
        hp_follow_moves(NULL);
        hp_block_hide(block);
        hp_statistics_after_refusal(bytes, HP_OF_RESIZE);
        count_refusal();
    }
}

void hp_misuse(void *reference)
{
    /* To see that this is no block, the allocator has to look where a header would be. */
    hp_blocks_expose();
    hp_enter("release");
    hp_now.is_misuse = true;
    hp_adapter.release(hp_now.heap, reference);
    hp_now.is_misuse = false;
    end_call(true);
    hp_follow_moves(NULL);
    hp_blocks_hide();
    hp_statistics_after_refusal(0, HP_OF_OTHER_CALL);
    HP_OUTCOME("reported as misuse");
}

size_t hp_largest(void)
{
    size_t served = 0;
    size_t most = hp_arena.bytes + hp_arena.reserve;
    if (most < hp_setup.measured.static_reach)
        most = hp_setup.measured.static_reach;
    if (most > hp_setup.dialect.size_max)
        most = (size_t)hp_setup.dialect.size_max;
    while (served < most) {
        size_t size = most - (most - served) / 2;
        witness(HP_PROBED, size);
        struct hp_block *block = obtain((struct hp_request){.size = size});
        if (block) {
            witness(HP_RELEASED_PROBE, size);
            give_back(block);
            served = size;
        } else {
            most = size - 1;
        }
    }
    return served;
}
