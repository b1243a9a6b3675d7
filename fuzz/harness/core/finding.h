/* Where a run is, and how it ends when a rule is broken. */
#ifndef HP_FINDING_H
#define HP_FINDING_H

#include "fuzz/harness/core/platform.h"
#include "fuzz/harness/core/rules.h"
#include "fuzz/protocol.h"
#include "fuzz/script/program.h"

#define HP_TEXT 400
#define HP_MOST_SITES 6

/* As UBSan lays it out. */
struct hp_source_place {
    const char *file;
    uint32_t line;
    uint32_t column;
};

struct hp_finding {
    enum hp_rule rule;
    bool fatal;          /* the process cannot go on */
    bool unobserved;     /* found with hp_now.unobserved set */
    const char *summary; /* in place of the rule's, where that would mislead; or NULL */
    size_t step;         /* 0 is init; one more than there are steps is the winding down */
    size_t actor;        /* the step whose call was running: an earlier one, if it was resumed */
    const char *call;    /* the last call into the allocator that a step asked for */
    /* If it was caught in the act: the allocator's instructions on the stack, innermost first, and
     * the start of the function around the first. */
    uintptr_t sites[HP_MOST_SITES];
    uintptr_t function;
    struct hp_source_place place; /* of undefined behaviour */
    uint32_t checks;              /* the compiler's, that it failed: see undefined.h */
    uint32_t cause;               /* tells apart different messages under one rule */
    uint32_t classes;             /* of input, that the steps up to it used */
    const void *offender;         /* an address in the block that it is about */
    char expected[HP_TEXT];
    char seen[HP_TEXT];
};

/* What an input came to, apart from its finding. */
struct hp_story {
    uint64_t digest; /* of the answer to each request */
    uint32_t served;
    size_t checked_to; /* if it may hurry: the whole heap was sound before this step */
    bool has_emptied;  /* every block that can end has ended */
    bool has_passed;
    /* For each known finding that it went on past: the checks that failed there, or else 1. */
    uint32_t passed[HP_MOST_KNOWN];
};

struct hp_progress {
    const struct hp_program *program;
    size_t step;
    size_t actor;    /* the step whose call is running, if that has a stack of its own; else 0 */
    bool is_resumed; /* that call has been interrupted, or has waited */
    const struct hp_step *taking; /* an own operation's step, with each size as a number */
    void *heap;
    const char *call;
    bool is_aside;         /* the call under way is the harness's own question */
    bool is_misuse;        /* the call under way is illegal on purpose */
    bool unobserved;       /* `check`, `statistics` and `walk` are not called */
    bool is_hurried;       /* see pace.h */
    bool wants_fresh_room; /* the input is to be run again, with hp_fresh_room_beforehand */
    bool survives;         /* a crash or the like only ends the input, wherever that is safe */
    volatile int depth;    /* of calls into the allocator; 0 while the harness runs */
    volatile unsigned calls;
    unsigned heaps_opened; /* with the allocator's variables as they were at load */
    struct hp_finding finding;
    struct hp_story story;
    /* Told of each step, also of the one that fails. NULL in a campaign. */
    void (*observe)(const char *outcome);
    const char *outcome;
    /* Told on the stack of a call that is about to be interrupted. NULL in a campaign. */
    void (*sees_interruption)(void);
    /* Asked whether the input goes on past a finding that it can survive. */
    bool (*passes)(const struct hp_finding *finding);
    /* A call whose hanging is known, and so not worth the whole wait; or NULL. */
    bool (*hangs)(const char *call);
    /* Told of a fatal finding. The process dies when it returns. */
    void (*last_words)(void);
};

extern struct hp_progress hp_now;

/* Formats into one of a few buffers that are used in turn. */
const char *hp_text(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* "1 byte", "2 bytes" */
const char *hp_bytes_text(size_t bytes);

/* What the step came to, for traces. Costs nothing when nobody observes. */
#define HP_OUTCOME(...) (hp_now.observe ? hp_set_outcome(hp_text(__VA_ARGS__)) : (void)0)
void hp_set_outcome(const char *outcome);

static inline void hp_show_outcome(void)
{
    if (hp_now.observe)
        hp_now.observe(hp_now.outcome);
    hp_now.outcome = "";
}

static inline size_t hp_acting_step(void)
{
    return hp_now.actor ? hp_now.actor : hp_now.step;
}

/* Details for the finding that is about to be raised. */
void hp_blame(const void *offender);
void hp_blame_cause(const char *message);
/* A number for the words of a message, less those that vary from one input to the next. */
uint32_t hp_gist(const char *message);

/* Ends the input with a finding. Returns only if the rule is survivable, and is off or passed. */
void hp_violation(enum hp_rule rule, const char *expected, const char *seen);
/* Only fills in the finding. */
void hp_record_violation(enum hp_rule rule, const char *expected, const char *seen);
/* Says so in the finding about to be raised, if the call under way is illegal on purpose. */
void hp_excuse_misuse(void);

/* Lasts until the next call. */
const char *hp_finding_text(const struct hp_finding *finding);
/* Whether two findings of one build look like one fault. */
bool hp_same_fault(const struct hp_finding *left, const struct hp_finding *right);

/* Around each call into the allocator, so that the watchdog and the finding know of it. NULL
 * stands for a question of the harness's own, which leaves the blame with the call before it. */
static inline void hp_enter(const char *call)
{
    if (call)
        hp_now.call = call;
    hp_now.is_aside = !call;
    hp_now.calls++;
    hp_now.depth++;
}

static inline void hp_leave(void)
{
    hp_now.depth--;
}

#endif
