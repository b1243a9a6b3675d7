/* The locks that each call holds. A lock is known by its address. */
#ifndef HP_HOLDINGS_H
#define HP_HOLDINGS_H

#include "fuzz/harness/core/tasks.h"

enum hp_lock_kind {
    HP_PLAIN_LOCK,
    HP_NESTING_LOCK, /* its holder may take it again */
    HP_SHARED_LOCK   /* taken for reading */
};

/* How many each task holds. */
extern unsigned hp_locks_held[HP_TASKS];

void hp_forget_locks(void);
/* Another task whose hold keeps this one out; HP_TASKS if there is none. */
unsigned hp_holder_against(const void *lock, unsigned task, bool to_share);

/* These are for the call that is running. */
bool hp_holds_lock(const void *lock);
bool hp_try_lock(const void *lock, enum hp_lock_kind kind);
/* Waits for it if need be. */
void hp_take_lock(const void *lock, enum hp_lock_kind kind);
void hp_give_lock(const void *lock);
void hp_drop_all_locks(void);

#endif
