#include "fuzz/harness/host/accesses.h"

#include <sanitizer/asan_interface.h>
#include <string.h>

#include "fuzz/harness/core/arena.h"
#include "fuzz/harness/core/blocks.h"
#include "fuzz/harness/core/finding.h"
#include "fuzz/harness/host/bulk.h"
#include "fuzz/harness/host/run.h"

#define WIDEST_ACCESS 64
#define GRAIN 8

#pragma weak __asan_get_report_address
#pragma weak __asan_get_report_access_type
#pragma weak __asan_get_report_access_size
#pragma weak __asan_get_report_description
#pragma weak __asan_get_shadow_mapping

struct access {
    const char *kind; /* in AddressSanitizer's words */
    const uint8_t *address;
    size_t bytes;
    bool is_write;
};

static const char *describe(struct access access, const uint8_t *stray)
{
    const struct hp_block *block = hp_block_holding(stray);
    if (access.address == stray)
        access.address = hp_start_of_range(stray, access.bytes);
    const char *where = hp_arena_holds(stray, 1) ? "in memory that the allocator poisoned itself"
                        : hp_arena_holds(access.address, 1) ? "which runs past the end of the arena"
                                                            : "outside the arena";
    if (block)
        where = hp_text("%s %s", stray == access.address ? "inside" : "which runs into",
                        hp_block_text(block));
    return hp_text("a %s of %s at %s, %s", access.is_write ? "write" : "read",
                   hp_bytes_text(access.bytes), hp_place(access.address), where);
}

static void condemn(struct access access, bool can_escape)
{
    const char *oversized = hp_oversized_call();
    /* It names the start of a plain access, of which the first bytes may be sound. */
    bool is_plain =
        access.bytes && access.bytes <= WIDEST_ACCESS && hp_arena_is_near(access.address);
    const uint8_t *stray =
        access.address +
        (is_plain ? hp_unpoisoned_bytes(access.address, access.bytes) % access.bytes : 0);
    hp_blame_caller();
    hp_blame_cause(access.kind);
    hp_blame(stray);
    if (strcmp(access.kind, "use-after-poison") != 0 && !hp_block_holding(access.address) &&
        !hp_arena_is_near(access.address))
        hp_fatal_violation(HP_RULE_MEMORY_ERROR, "no invalid access",
                           oversized ? oversized : access.kind, can_escape);
    else
        hp_fatal_violation(HP_RULE_STRAY_ACCESS,
                           "no access outside the arena or inside another live block",
                           oversized ? oversized : describe(access, stray), can_escape);
}

void __asan_on_error(void)
{
    if (hp_now.program)
        condemn((struct access){__asan_get_report_description(), __asan_get_report_address(),
                                __asan_get_report_access_size(), __asan_get_report_access_type()},
                false);
}

/* From the shadow byte that says why this byte is poisoned; NULL if it is none of the usual ones. */
static const char *kind_at(const uint8_t *stray)
{
    size_t scale = 0, offset = 0;
    __asan_get_shadow_mapping(&scale, &offset);
    const uint8_t *shadow = (const uint8_t *)(((uintptr_t)stray >> scale) + offset);
    switch (shadow[*shadow < GRAIN]) {
    case 0xF7:
        return "use-after-poison";
    case 0xF9:
        return "global-buffer-overflow";
    default:
        return NULL;
    }
}

void hp_foresee_access(const void *memory, size_t bytes, bool is_write)
{
    if (!hp_now.survives || !hp_now.program)
        return;
    size_t sound = hp_unpoisoned_bytes(memory, bytes);
    const uint8_t *stray = (const uint8_t *)memory + sound;
    const char *kind = sound < bytes ? kind_at(stray) : NULL;
    if (kind)
        condemn((struct access){kind, stray, bytes - sound, is_write}, true);
}

void hp_foresee_copy(const void *to, const void *from, size_t bytes)
{
    uintptr_t distance =
        to > from ? (uintptr_t)to - (uintptr_t)from : (uintptr_t)from - (uintptr_t)to;
    if (hp_now.survives && hp_now.program && hp_can_poison() && distance && distance < bytes)
        condemn((struct access){.kind = "memcpy-param-overlap"}, true);
}

/* The allocator's calls of these are renamed. Only those that end in _n are passed a size. */
#define REPORT(name, size, is_write)                                                               \
    __attribute__((weak)) void __asan_report_##name(void *, size_t);                               \
    void hp_subject_asan_##name(void *address, size_t bytes)                                       \
    {                                                                                              \
        hp_foresee_access(address, size, is_write);                                                \
        __asan_report_##name(address, bytes);                                                      \
    }
#define REPORTS(suffix, size) REPORT(load##suffix, size, false) REPORT(store##suffix, size, true)

REPORTS(1, 1)
REPORTS(2, 2)
REPORTS(4, 4)
REPORTS(8, 8)
REPORTS(16, 16)
REPORTS(_n, bytes)
