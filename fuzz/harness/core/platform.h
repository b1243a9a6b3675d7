/* All that the core asks of the world around it. It needs no operating system: fuzz/harness/host/
 * supplies these for campaigns, fuzz/repro/ for a finding's program, and fuzz/board/ for a board. So
 * does fuzz/script/errors.h's hp_reallocate, for the harness's own memory. */
#ifndef HP_PLATFORM_H
#define HP_PLATFORM_H

#include <heapproof.h>

#include "fuzz/script/program.h"

/* Ends the input, with hp_now.finding filled in. */
_Noreturn void hp_escape(void);
/* Notes where in the allocator the current call stack is, for the finding about to be raised.
 * Returns whether a signal has stopped the allocator's own code, where no library holds a lock. */
bool hp_blame_caller(void);

/* The page at which an arena is to start, with HP_MARGIN before it and after its room. */
#ifndef HP_MARGIN
#define HP_MARGIN ((size_t)1 << 16)
#endif
uint8_t *hp_map_arena(size_t room);
/* The same for addresses that are never touched. */
uint8_t *hp_untouched_range(void);
/* Told before memory up to there is first used. A board has less than the room that it was asked for. */
void hp_arena_reaches(const uint8_t *end);

/* These do nothing without AddressSanitizer, or when stray-access is switched off. */
void hp_poison(const void *memory, size_t bytes);
void hp_unpoison(const void *memory, size_t bytes);
bool hp_can_poison(void);
/* How many of the bytes come before the first poisoned one. */
size_t hp_unpoisoned_bytes(const void *memory, size_t bytes);

/* Puts the allocator's variables back as they were at load. False if they have to stay. */
bool hp_state_restore(void);
bool hp_static_data_holds(const void *memory, size_t bytes);

/* Defined only if the allocator has been built to report its points of interruption. */
__attribute__((weak)) extern const bool hp_points_are_built_in;
/* Stacks for calls that overlap, numbered from 1. The step loop enters one, which runs `body` or goes
 * on where it was, until it leaves. One that is abandoned starts anew. */
void hp_fiber_enter(unsigned fiber, void (*body)(void));
void hp_fiber_leave(void);
void hp_fiber_abandon(unsigned fiber);

/* What a heap with no live block has to give. */
struct hp_room {
    size_t largest; /* request that is served */
    struct hp_statistics statistics;
    size_t listed_free, listed_largest; /* by `walk` */
};

/* The room of a second heap, fresh in the same arena. Call once the first is closed. */
struct hp_room hp_fresh_room(void);
/* The same if it is known already, while the first is open; else NULL. */
const struct hp_room *hp_fresh_room_beforehand(void);

#endif
