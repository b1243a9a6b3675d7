/* Where a run is, and how it ends when a rule is broken. */
#ifndef HP_FINDING_H
#define HP_FINDING_H

#include <setjmp.h>
#include <signal.h>
#include <stdio.h>

#include "fuzz/harness/rules.h"
#include "fuzz/script/program.h"

#define HP_TEXT 400

struct hp_finding {
    enum hp_rule rule;
    bool fatal;           /* the process cannot go on */
    size_t step;          /* 0 is init; one more than there are steps is the winding down */
    const char *call;     /* the last call into the allocator */
    uintptr_t site;       /* the instruction in the allocator, if it was caught in the act */
    uintptr_t function;   /* and the start of the function around it */
    uint32_t cause;       /* tells apart different messages under one rule */
    size_t request;       /* the size in the latest request for a new block */
    const void *offender; /* an address in the block that it is about */
    char expected[HP_TEXT];
    char seen[HP_TEXT];
};

struct hp_progress {
    const struct hp_program *program;
    size_t step;
    void *heap;
    const char *call;
    size_t request;
    volatile sig_atomic_t depth; /* of calls into the allocator; 0 while the harness runs */
    volatile unsigned calls;
    struct hp_finding finding;
    sigjmp_buf escape;
    /* Told of each step, also of the one that fails. NULL in a campaign. */
    void (*observe)(const char *outcome);
    const char *outcome;
    /* Told of a fatal finding. The process dies when it returns. */
    void (*last_words)(void);
};

extern struct hp_progress hp_now;

/* Formats into one of a few buffers that are used in turn. */
const char *hp_text(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* What the step came to, for traces. Costs nothing when nobody observes. */
#define HP_OUTCOME(...) (hp_now.observe ? hp_set_outcome(hp_text(__VA_ARGS__)) : (void)0)
void hp_set_outcome(const char *outcome);

/* Details for the finding that is about to be raised. */
void hp_blame(const void *offender);
void hp_blame_cause(const char *message);

/* Ends the input with a finding. Returns only if the rule is survivable and switched off. */
void hp_violation(enum hp_rule rule, const char *expected, const char *seen);
/* Records a finding from a signal handler or a sanitizer's hook, which goes on to die. */
void hp_fatal_violation(enum hp_rule rule, const char *expected, const char *seen);

void hp_print_finding(const struct hp_finding *finding, FILE *file);
/* Whether two findings of one build look like one fault. */
bool hp_same_fault(const struct hp_finding *left, const struct hp_finding *right);

/* Around each call into the allocator, so that the watchdog and the finding know of it. */
static inline void hp_enter(const char *call)
{
    if (call)
        hp_now.call = call;
    hp_now.calls++;
    hp_now.depth++;
}

static inline void hp_leave(void)
{
    hp_now.depth--;
}

#endif
