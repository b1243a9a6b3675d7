/* For the built-in allocators. Each defines an hp_adapter as a user would, whose functions compare
 * every result with an exact model, and an hp_exact_target for what an adapter cannot say. */
#ifndef HP_EXACT_H
#define HP_EXACT_H

#include "fuzz/harness/counters.h"
#include "fuzz/harness/rules.h"
#include "fuzz/script/dialect.h"

struct hp_exact_target {
    /* Adds the target's own operations, from HP_FIRST_OWN_CODE on, and its classes of input. */
    void (*tailor)(struct hp_dialect *dialect);
    /* Takes one of those steps. Live blocks are poisoned; the usual checks follow. */
    void (*take_step)(const struct hp_step *step);
    /* The 32-bit cells in which the model says that the heap keeps its records, numbered round
     * and round. NULL here means that the target has no damage steps. */
    uint32_t *(*metadata_cell)(uint32_t index);
    /* Runs the walker on a damaged heap, and passes its verdict to hp_expect_verdict. */
    void (*judge_damage)(void);
};

extern const struct hp_exact_target hp_exact_target;

/* For `tailor`: gives the operations consecutive codes, from `first` on. */
void hp_offer(struct hp_dialect *dialect, int first, const struct hp_operation *operations,
              size_t count);

/* A control structure may be as dirty as an arena. */
void hp_soil(void *memory, size_t bytes);

void hp_mismatch(enum hp_rule rule, const char *what, uint64_t predicted, uint64_t seen);

static inline void hp_expect(enum hp_rule rule, const char *what, uint64_t predicted, uint64_t seen)
{
    if (predicted != seen)
        hp_mismatch(rule, what, predicted, seen);
}

/* Statuses are compared by name, so a model needs none of its allocator's constants. */
void hp_expect_status(const char *predicted, const char *seen);
void hp_expect_totals(struct hp_totals model, struct hp_totals walker);
/* Each is NULL for a sound heap, else what is wrong with it. */
void hp_expect_verdict(const char *judge, const char *walker);

#endif
