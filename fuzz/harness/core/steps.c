#include "fuzz/harness/core/steps.h"

#include "fuzz/harness/core/arena.h"
#include "fuzz/harness/core/counters.h"
#include "fuzz/harness/core/search.h"

/* A heap on host memory might really serve gigabytes, which nobody could check. */
#define HOST_REQUEST_LIMIT ((size_t)1 << 20)

void hp_skip(const char *why)
{
    hp_counters->skipped++;
    HP_OUTCOME("skipped: %s", why);
}

struct hp_block *hp_operand_block(const struct hp_step *step)
{
    struct hp_block *block = hp_named(step->value[0]);
    if (!block)
        hp_skip("that name has no block, as its request was refused or skipped");
    return block;
}

size_t hp_size(const struct hp_step *step, size_t at)
{
    bool searches = step->base[at] >= HP_LARGEST_PLUS;
    size_t size = (size_t)hp_size_from(&hp_setup.dialect, step->base[at], step->value[at],
                                       searches ? hp_largest() : hp_arena.bytes);
    if (searches)
        hp_tell_witness(HP_SETTLED_SIZE, at, size);
    return size;
}

const char *hp_reason_against(size_t bytes)
{
    if (!bytes && !hp_tries(HP_ZERO_SIZES))
        return "zero-sizes is switched off";
    if (bytes >= HP_HUGE_SIZE && bytes > hp_arena.bytes && !hp_tries(HP_HUGE_SIZES))
        return "huge-sizes is switched off";
    if (hp_setup.memory == HP_IN_HOST && bytes > HOST_REQUEST_LIMIT && bytes > hp_arena.bytes &&
        bytes <= hp_capacity())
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
    if (request.way == HP_ALIGNED_TO && request.factor && hp_reason_against(request.factor))
        return hp_reason_against(request.factor);
    return hp_reason_against(bytes);
}

struct hp_block *hp_request_block(struct hp_request request)
{
    const char *reason = reason_against_request(request);
    if (!reason)
        return hp_allocate(request);
    hp_skip(reason);
    return NULL;
}

void hp_release_wrongly(uintptr_t address)
{
    void *reference = (void *)address;
    if (!reference || hp_block_of(reference))
        hp_skip("that is the address of a live block, or NULL");
    else
        hp_misuse(reference);
}

/* What the adapter demands of an arena is taken to hold for each piece too. */
void hp_offer_memory(enum hp_code code, size_t bytes, size_t gap)
{
    size_t unit = hp_setup.dialect.arena_alignment;
    bytes -= bytes % unit;
    uint8_t *memory = bytes && bytes >= hp_setup.dialect.smallest_arena
                          ? hp_arena_add(bytes, gap + -gap % unit)
                          : NULL;
    if (!memory) {
        hp_skip("that much cannot be added: it is under the smallest arena, or there is no room");
        return;
    }
    hp_begin_call("add_memory");
    bool is_taken = hp_adapter.add_memory(hp_now.heap, memory, bytes);
    hp_end_call();
    HP_OUTCOME("%s at %s %s", hp_bytes_text(bytes), hp_place(memory),
               is_taken ? "taken" : "declined");
    if (!is_taken)
        hp_arena_cut(bytes);
    hp_arena.has_grown = hp_arena.has_grown || is_taken;
    hp_counters->successes[code] += is_taken;
    hp_follow_moves(NULL);
    if (is_taken)
        hp_tell(HP_ON_MEMORY, NULL);
    hp_tell(HP_ON_RESHAPED, NULL);
}
