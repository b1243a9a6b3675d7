/* For the built-in allocators. Each defines an hp_adapter as a user would, whose functions compare
 * every result with an exact model, and an hp_exact_target for what an adapter cannot say. */
#ifndef HP_EXACT_H
#define HP_EXACT_H

#include "fuzz/harness/core/counters.h"
#include "fuzz/harness/core/rules.h"
#include "fuzz/script/dialect.h"

struct hp_exact_target {
    uint32_t classes; /* of input, that only such a target has */
    /* The 32-bit cells in which the model says that the heap keeps its records, numbered round
     * and round. NULL here means that the target has no damage steps. */
    uint32_t *(*metadata_cell)(uint32_t index);
    /* Runs the walker on a damaged heap, and passes its verdict to hp_expect_verdict. */
    void (*judge_damage)(void);
    /* For HP_THREAD_SAFE. Sets the lock hooks, before calls overlap. */
    void (*share)(void);
    /* In place of hp_conflict's usual answer; may be NULL. */
    bool (*conflict)(const struct hp_step *step, const struct hp_step *under_way, bool usually);
};

__attribute__((weak)) extern const struct hp_exact_target hp_exact_target;

/* A row of .operations. The model says what each call may touch and what it has given, so `call`
 * works on hp_now.taking, and tells the harness at once. */
#define HP_MODELLED(step_name, kinds, function, more_flags, ...)                                   \
    {                                                                                              \
        .name = (step_name), .operands = (kinds), .call = (function),                              \
        .flags = HP_LEAVES_OTHERS_ALONE | (more_flags), .weight = __VA_ARGS__                      \
    }

/* For calls that must change nothing: neither the arena, nor the heap's control structure. */
void hp_arena_remember(const void *control, size_t control_bytes);
void hp_arena_expect_unchanged(void);

/* The rest is in fuzz/targets/shared/exact.c. */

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
