/* The rules of fuzz/harness/rules/rules.def, and the events that they listen to. */
#ifndef HP_RULES_H
#define HP_RULES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum hp_rule {
    HP_RULE_NONE,
#define HP_RULE(constant, ...) HP_RULE_##constant,
#include "fuzz/harness/rules/rules.def"
#undef HP_RULE
    HP_RULE_COUNT
};

enum hp_rule_nature {
    HP_SURVIVABLE = 1 << 0,    /* an input can go on after breaking it */
    HP_FOLLOWS_DAMAGE = 1 << 1 /* it is one of the ways in which damaged records show */
};

enum hp_event {
    HP_ON_START,    /* of an input, before init */
    HP_ON_RETURN,   /* from any call that a step asked for */
    HP_ON_OPENED,   /* init has taken the arena */
    HP_ON_REQUEST,  /* for a new block, before the call */
    HP_ON_REFUSAL,  /* of a request, a resize or an illegal release */
    HP_ON_ANSWER,   /* other than NULL, before anything is made of it */
    HP_ON_CLAIM,    /* `block` is about to get `claimed` bytes */
    HP_ON_CLAIMED,  /* and has got them */
    HP_ON_PLACED,   /* `block` has its requested bytes */
    HP_ON_MOVED,    /* `block` is somewhere else, in a heap that moves blocks */
    HP_ON_MOVES,    /* after the last of those */
    HP_ON_SERVED,   /* `block` is new or resized, and not yet written */
    HP_ON_ENDED,    /* `block` is released */
    HP_ON_RESHAPED, /* by any other call, such as a reset or an own operation */
    HP_ON_MEMORY,   /* has come or gone; told before HP_ON_RESHAPED */
    HP_ON_MISUSE,   /* the allocator is calling its handler for that */
    HP_ON_CHECK,    /* these three are steps of their own, which may overlap others */
    HP_ON_STATISTICS,
    HP_ON_WALK,
    HP_ON_QUIET,    /* calls have overlapped, and all have returned; told before HP_ON_STEP */
    HP_ON_CATCH_UP, /* after hurried steps; told before HP_ON_STEP */
    HP_ON_STEP,     /* the end of one, if no call is under way */
    HP_ON_DAMAGE,   /* the walker has judged it, in place of HP_ON_STEP */
    HP_ON_EMPTY,    /* the winding down has ended every block that can end */
    HP_ON_CLOSED,   /* after destroy, or after init has declined the arena */
    HP_ON_OVER,     /* the input is; another heap may be opened */
    HP_EVENT_COUNT
};

enum hp_way {
    HP_PLAINLY,
    HP_ZERO_FILLED,
    HP_ALIGNED_TO,
    HP_FROM_NULL,
    HP_RESIZING,
    HP_ILLEGALLY, /* a release of what is no block */
    HP_OTHERWISE  /* by an own operation, or no request at all */
};

/* What an event is about. */
struct hp_call {
    enum hp_way way;
    size_t bytes; /* asked for; SIZE_MAX if their product wraps */
    bool wraps;
    void *reference;
    struct hp_block *block;
    size_t claimed;
    size_t kept; /* the bytes that a resize must have kept */
    bool has_moved;
};

typedef void hp_listener(const struct hp_call *call);

struct hp_rule_code {
    bool (*applies)(void); /* to this adapter; NULL if to every one */
    bool always_listens;   /* even if it does not */
    hp_listener *on[HP_EVENT_COUNT];
};

struct hp_rule_text {
    const char *name;
    const char *property; /* the column of the report that it belongs to */
    const char *summary;  /* what a finding means */
    bool survivable;
    bool follows_damage;
    const struct hp_rule_code *code;
};

extern const struct hp_rule_text hp_rules[HP_RULE_COUNT];
/* For each event, those of the rules in force; each list ends with NULL. */
extern hp_listener *hp_listeners[HP_EVENT_COUNT][HP_RULE_COUNT];

/* Call whenever hp_setup has changed. */
void hp_choose_rules(void);

static inline void hp_tell(enum hp_event event, const struct hp_call *call)
{
    for (hp_listener **listener = hp_listeners[event]; *listener; listener++)
        (*listener)(call);
}

/* These say, each in its way, that room has been lost. */
static inline bool hp_is_about_room(enum hp_rule rule)
{
    return rule == HP_RULE_REUSE || rule == HP_RULE_GAPS || rule == HP_RULE_COALESCING ||
           rule == HP_RULE_CAPACITY || rule == HP_RULE_LEAK;
}

#endif
