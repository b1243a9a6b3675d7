/* What is fixed for the life of a process: the target, its dialect and the rules in force. */
#ifndef HP_SETUP_H
#define HP_SETUP_H

#include <heapproof.h>

#include "fuzz/harness/core/rules.h"
#include "fuzz/script/dialect.h"

enum hp_memory {
    HP_IN_ARENA,
    HP_IN_STATIC_DATA,
    HP_IN_HOST
};

/* What calibration has learnt of the allocator. */
struct hp_measured {
    uint32_t overhead;     /* about what an arena loses to the heap's own records */
    uint32_t static_reach; /* for a static heap, a power of two above all that it serves; else 0 */
    uint32_t from_malloc;  /* 1 if it carves its blocks from what malloc gives it */
};

struct hp_setup {
    struct hp_dialect dialect;
    enum hp_memory memory; /* where blocks come from */
    struct hp_measured measured;
    size_t static_capacity;  /* no static heap holds more; 0 for other heaps */
    bool is_untouched;       /* HP_UNTOUCHED_RANGE */
    bool asks_for_alignment; /* beyond what malloc gives */
    bool off_repeatability;
    bool applies[HP_RULE_COUNT];
    bool off[HP_RULE_COUNT];
    bool exact; /* there is an hp_exact_target */
    double hang_seconds;
};

extern struct hp_setup hp_setup;

/* Checks the adapter, and switches off what it and this list name. Returns what is wrong, or NULL. */
const char *hp_configure(const char *off);
/* Takes a name off a list such as that. NULL at its end. */
const char *hp_next_word(const char **list);
/* `static_bytes` is the size of all the allocator's variables. */
void hp_take_measures(struct hp_measured measured, size_t static_bytes);

static inline bool hp_promises(unsigned promises)
{
    return hp_adapter.promises & promises;
}

static inline bool hp_is_thread_safe(void)
{
    return hp_promises(HP_THREAD_SAFE);
}

static inline bool hp_has_trait(unsigned traits)
{
    return hp_adapter.traits & traits;
}

static inline bool hp_checks(enum hp_rule rule)
{
    return hp_setup.applies[rule] && !hp_setup.off[rule];
}

/* Whether a user's adapter lacks the call or the promise that the rule needs. */
static inline bool hp_is_left_unchecked(enum hp_rule rule)
{
    return !hp_setup.exact && !hp_setup.applies[rule] && rule < HP_RULE_MODEL_RESULT &&
           rule != HP_RULE_REGION;
}

static inline bool hp_tries(enum hp_class one_class)
{
    return hp_setup.dialect.classes & one_class;
}

#endif
