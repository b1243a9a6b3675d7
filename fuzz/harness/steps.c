#include "fuzz/harness/steps.h"

#include <heapproof.h>

#include "fuzz/harness/arena.h"
#include "fuzz/harness/calls.h"
#include "fuzz/harness/contents.h"
#include "fuzz/harness/counters.h"
#include "fuzz/harness/finding.h"
#include "fuzz/harness/placement.h"
#include "fuzz/harness/setup.h"

#define MOST_BLOCKS_IN_FILL 4096
/* A heap on host memory might really serve gigabytes, which nobody could check. */
#define HOST_REQUEST_LIMIT ((size_t)1 << 20)

void hp_skip(const char *why)
{
    hp_counters->skipped++;
    HP_OUTCOME("skipped: %s", why);
}

static void skip_for_refusal(void)
{
    hp_skip("that name has no block, as its request was refused or skipped");
}

size_t hp_size(const struct hp_step *step, size_t at)
{
    bool searches = step->base[at] >= HP_LARGEST_PLUS;
    size_t size = (size_t)hp_size_from(&hp_setup.dialect, step->base[at], step->value[at],
                                       searches ? hp_largest() : hp_arena.bytes);
    if (searches && hp_witness)
        hp_witness(HP_SETTLED_SIZE, at, size);
    return size;
}

static bool is_too_much_for_host(size_t bytes)
{
    return hp_setup.memory == HP_IN_HOST && bytes > HOST_REQUEST_LIMIT && bytes > hp_arena.bytes &&
           bytes <= hp_capacity();
}

/* Why a request of this size is not made, or NULL. */
static const char *reason_against(size_t bytes)
{
    if (!bytes && !hp_tries(HP_ZERO_SIZES))
        return "zero-sizes is switched off";
    if (bytes >= HP_HUGE_SIZE && bytes > hp_arena.bytes && !hp_tries(HP_HUGE_SIZES))
        return "huge-sizes is switched off";
    if (is_too_much_for_host(bytes))
        return "on host memory, sizes above both 1 MiB and the arena's are not tried";
    return NULL;
}

static const char *reason_against_request(struct hp_request request)
{
    size_t bytes = request.size;
    if (request.way == HP_ZERO_FILLED &&
        (__builtin_mul_overflow(request.factor, request.size, &bytes) ||
         bytes > hp_setup.dialect.size_max))
        return hp_tries(HP_WRAPPING_PRODUCTS) ? NULL : "wrapping-products is switched off";
    if (request.way == HP_ALIGNED_TO && request.factor && reason_against(request.factor))
        return reason_against(request.factor);
    return reason_against(bytes);
}

static struct hp_block *request_block(struct hp_request request)
{
    const char *reason = reason_against_request(request);
    if (!reason)
        return hp_allocate(request);
    hp_skip(reason);
    return NULL;
}

static void take_aligned(const struct hp_step *step)
{
    struct hp_block *block = NULL;
    if (step->value[0] > hp_setup.dialect.size_max)
        hp_skip("the alignment does not fit in the size type");
    else
        block = request_block(
            (struct hp_request){HP_ALIGNED_TO, hp_size(step, 1), (size_t)step->value[0]});
    hp_name(step->result, block);
}

static void take_zeroed(const struct hp_step *step)
{
    size_t count = hp_size(step, 0);
    size_t size = hp_size(step, 1);
    hp_name(step->result, request_block((struct hp_request){HP_ZERO_FILLED, size, count}));
}

static void release_wrongly(uintptr_t address)
{
    void *reference = (void *)address;
    if (!reference || hp_block_of(reference))
        hp_skip("that is the address of a live block, or NULL");
    else
        hp_misuse(reference);
}

static void take_free(struct hp_block *block)
{
    if (!block)
        skip_for_refusal();
    else if (block->live)
        hp_release(block);
    else if (hp_tries(HP_DOUBLE_FREES))
        release_wrongly((uintptr_t)block->reference);
    else
        hp_skip("the block is already released");
}

static const char *reason_against_resize(const struct hp_block *block, size_t bytes)
{
    if (!block->live)
        return "the block is already released";
    if (!bytes && !(hp_adapter.traits & (HP_RESIZE_ZERO_RELEASES | HP_RESIZE_ZERO_KEEPS)))
        return "a resize to 0 needs HP_RESIZE_ZERO_RELEASES or HP_RESIZE_ZERO_KEEPS";
    if (bytes > block->requested && (hp_adapter.traits & HP_RESIZE_SHRINKS_ONLY))
        return "this resize only shrinks";
    return reason_against(bytes);
}

static void take_resize(const struct hp_step *step)
{
    struct hp_block *block = hp_named(step->value[0]);
    hp_name(step->result, block);
    if (!block) {
        skip_for_refusal();
        return;
    }
    size_t bytes = hp_size(step, 1);
    const char *reason = reason_against_resize(block, bytes);
    if (reason)
        hp_skip(reason);
    else
        hp_resize(block, bytes);
}

static void take_fill(const struct hp_step *step)
{
    size_t count = 0;
    size_t total = 0;
    while (count < MOST_BLOCKS_IN_FILL &&
           (hp_setup.memory != HP_IN_HOST || total < hp_arena.bytes)) {
        size_t bytes = hp_size(step, 0);
        if (!bytes || !request_block((struct hp_request){.size = bytes}))
            break;
        count++;
        total += bytes;
    }
    HP_OUTCOME("%zu bytes in %zu block%s", total, count, count == 1 ? "" : "s");
}

void hp_release_every(size_t n)
{
    size_t released = 0;
    for (size_t at = hp_live.count; n && at-- > 0;) {
        /* A release may take further blocks with it, in a heap that purges. */
        if (at % n || at >= hp_live.count)
            continue;
        struct hp_block *block = hp_live.blocks[at];
        hp_contents_check(block, block->size, HP_RULE_CONTENTS);
        hp_release(block);
        released++;
    }
    HP_OUTCOME("%zu block%s released", released, released == 1 ? "" : "s");
}

static void take_free_inside(const struct hp_block *block, uint64_t distance)
{
    if (block)
        release_wrongly((uintptr_t)block->reference + (uintptr_t)distance);
    else
        skip_for_refusal();
}

void hp_take_step(const struct hp_step *step)
{
    switch (step->code) {
    case HP_ALLOC:
        hp_name(step->result, request_block((struct hp_request){.size = hp_size(step, 0)}));
        break;
    case HP_FREE:
        take_free(hp_named(step->value[0]));
        break;
    case HP_RESIZE:
        take_resize(step);
        break;
    case HP_ZEROED:
        take_zeroed(step);
        break;
    case HP_ALIGNED:
        take_aligned(step);
        break;
    case HP_FILL:
        take_fill(step);
        break;
    case HP_THIN:
        hp_release_every((size_t)step->value[0]);
        break;
    case HP_FREE_INSIDE:
        take_free_inside(hp_named(step->value[0]), step->value[1]);
        break;
    case HP_FREE_WILD:
        release_wrongly((uintptr_t)hp_arena.start + hp_size(step, 0));
        break;
    default:
        break;
    }
}
