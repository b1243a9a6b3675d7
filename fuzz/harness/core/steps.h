/* The one step loop, and what the files of fuzz/harness/operations/ share. */
#ifndef HP_STEPS_H
#define HP_STEPS_H

#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/setup.h"

struct hp_operation_code {
    bool (*is_offered)(void); /* by this adapter; NULL if by every one */
    void (*take)(const struct hp_step *step);
};

void hp_offer_common_operations(struct hp_dialect *dialect);

/* Starts from a fresh state, with hp_now.program's arena and settings. False if the allocator
 * declines the arena. */
bool hp_open_heap(void);
void hp_close_heap(void);

/* An input is these, in turn; only the first if it returns false. */
bool hp_begin_input(const struct hp_program *program);
void hp_take_step(const struct hp_step *step);
void hp_wind_down(void);

/* HP_REUSES_FREED speaks of a request straight after a release, and our questions come between. */
static inline bool hp_must_retry_unobserved(void)
{
    return hp_now.finding.rule == HP_RULE_REUSE && !hp_setup.exact && !hp_now.unobserved &&
           (hp_adapter.statistics || hp_adapter.check || hp_adapter.walk);
}

/* For an operation that stands for several steps. */
void hp_take_inner_step(const struct hp_step *step);
/* The value of a size operand. `largest` is found by making requests. */
size_t hp_size(const struct hp_step *step, size_t at);
/* Notes that a step does not apply as things stand. */
void hp_skip(const char *why);
/* The block of the step's first operand. If there is none, the step is skipped. */
struct hp_block *hp_operand_block(const struct hp_step *step);
/* Why a request of this size is not made, or NULL. */
const char *hp_reason_against(size_t bytes);
/* Makes the request, or skips the step. */
struct hp_block *hp_request_block(struct hp_request request);
void hp_release_wrongly(uintptr_t address);
/* Offers the allocator memory that lies this far after what it has. */
void hp_offer_memory(enum hp_code code, size_t bytes, size_t gap);

#endif
