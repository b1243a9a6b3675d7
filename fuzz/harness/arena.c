#include "fuzz/harness/arena.h"

#include <inttypes.h>
#include <sys/mman.h>

#include "fuzz/harness/finding.h"
#include "fuzz/protocol.h"
#include "fuzz/script/random.h"

/* Checked after every step. In a build with AddressSanitizer the whole margin is poisoned too. */
#define GUARD_BYTES ((size_t)64)
#define GUARD_VALUE 0xC9
#define MARGIN ((size_t)1 << 16)
#define USUAL_ROOM ((size_t)4 << 20)
#define PREFERRED_BASE ((uintptr_t)(UINTPTR_MAX > UINT32_MAX ? HP_ARENA_BASE_64 : HP_ARENA_BASE_32))

typedef uint64_t loose_word __attribute__((aligned(1), may_alias));

struct hp_arena hp_arena;

static struct {
    uint8_t *start;
    size_t bytes;
} mapping;

static uint8_t guard[GUARD_BYTES];

static struct {
    uint8_t *bytes; /* the arena, then the control structure */
    size_t capacity;
    size_t arena_bytes;
    const uint8_t *control;
    size_t control_bytes;
} remembered;

static void map(size_t room)
{
    if (mapping.start) {
        hp_unpoison(mapping.start, mapping.bytes);
        munmap(mapping.start, mapping.bytes);
    }
    mapping.bytes =
        MARGIN + (room < USUAL_ROOM ? USUAL_ROOM : (room / MARGIN + 1) * MARGIN) + MARGIN;
    mapping.start = mmap((void *)(PREFERRED_BASE - MARGIN), mapping.bytes, PROT_READ | PROT_WRITE,
                         MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (mapping.start == MAP_FAILED)
        hp_give_up("cannot map an arena of that size");
    hp_poison(mapping.start, mapping.bytes);
    for (size_t at = 0; at < GUARD_BYTES; at++)
        guard[at] = GUARD_VALUE;
}

static void soil(uint8_t *memory, size_t bytes)
{
    if (hp_arena.dirt != HP_RANDOM_DIRT) {
        uint8_t dirt = (uint8_t)hp_arena.dirt;
        for (size_t at = 0; at < bytes; at++)
            memory[at] = dirt;
        return;
    }
    /* The last word may run over into the guard, which is laid afterwards. */
    uint64_t random = (uint64_t)(memory - hp_arena.start);
    for (size_t at = 0; at < bytes; at += sizeof random)
        *(loose_word *)(memory + at) = hp_random(&random);
}

static void extend(size_t bytes)
{
    uint8_t *old_end = hp_arena.start + hp_arena.bytes;
    soil(old_end, bytes);
    hp_copy(old_end + bytes, guard, GUARD_BYTES);
    hp_unpoison(old_end, bytes);
    hp_arena.bytes += bytes;
}

void hp_arena_lay_out(const struct hp_arena_plan *plan)
{
    /* Poison goes by groups of 8 bytes, so take in the ones at the ends. */
    if (hp_arena.start)
        hp_poison(hp_arena.start - 8, hp_arena.bytes + 16);
    size_t room = (size_t)plan->offset + plan->bytes + plan->reserve;
    if (room + 2 * MARGIN > mapping.bytes)
        map(room);
    hp_arena =
        (struct hp_arena){mapping.start + MARGIN + plan->offset, 0, plan->reserve, plan->dirt};
    hp_copy(hp_arena.start - GUARD_BYTES, guard, GUARD_BYTES);
    extend(plan->bytes);
}

bool hp_arena_grow(size_t bytes)
{
    if (bytes > hp_arena.reserve)
        return false;
    hp_arena.reserve -= bytes;
    extend(bytes);
    return true;
}

static void check_guard(const uint8_t *start)
{
    size_t at = hp_first_difference(start, guard, GUARD_BYTES);
    if (at < GUARD_BYTES)
        hp_violation(HP_RULE_GUARD, hp_text("no write outside the %zu bytes given", hp_arena.bytes),
                     hp_text("0x%02x written at %s", start[at], hp_place(start + at)));
}

void hp_arena_check_guards(void)
{
    check_guard(hp_arena.start - GUARD_BYTES);
    check_guard(hp_arena.start + hp_arena.bytes);
}

void hp_arena_remember(const void *control, size_t control_bytes)
{
    if (hp_arena.bytes + control_bytes >= remembered.capacity) {
        remembered.capacity = hp_arena.bytes + control_bytes + MARGIN;
        remembered.bytes = hp_reallocate(remembered.bytes, remembered.capacity, 1);
    }
    remembered.arena_bytes = hp_arena.bytes;
    remembered.control = control;
    remembered.control_bytes = control_bytes;
    hp_copy(remembered.bytes, hp_arena.start, hp_arena.bytes);
    hp_copy(remembered.bytes + hp_arena.bytes, control, control_bytes);
}

void hp_arena_expect_unchanged(void)
{
    size_t at = hp_first_difference(hp_arena.start, remembered.bytes, remembered.arena_bytes);
    if (at < remembered.arena_bytes) {
        hp_blame(hp_arena.start + at);
        hp_violation(HP_RULE_UNCHANGED, hp_text("0x%02x at offset %zu", remembered.bytes[at], at),
                     hp_text("0x%02x", hp_arena.start[at]));
    }
    at = hp_first_difference(remembered.control, remembered.bytes + remembered.arena_bytes,
                             remembered.control_bytes);
    if (at < remembered.control_bytes)
        hp_violation(HP_RULE_UNCHANGED, "the control structure as it was",
                     hp_text("a change in its byte %zu", at));
}

bool hp_arena_is_near(const void *address)
{
    return hp_lies_within(address, 1, mapping.start, mapping.bytes);
}

const char *hp_place(const void *address)
{
    if (!hp_arena_is_near(address))
        return hp_text("address 0x%" PRIxPTR, (uintptr_t)address);
    return hp_text("offset %td", (const uint8_t *)address - hp_arena.start);
}
