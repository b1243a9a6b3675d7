/* The system's locks and ways to wait, for calls that overlap in one thread: see fuzz/link/points.txt.
 * A mutex is never really taken. Each is weak, for a port that brings its own. */
#include <errno.h>
#include <linux/futex.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdarg.h>
#include <sys/syscall.h>
#include <threads.h>
#include <unistd.h>

#include "fuzz/harness/core/finding.h"
#include "fuzz/harness/core/holdings.h"
#include "fuzz/harness/core/points.h"

#define STAND_IN __attribute__((weak))
#define CALLER __builtin_return_address(0)

/* glibc's mtx_t is a pthread_mutex_t. */
static enum hp_lock_kind kind_of_mutex(const void *mutex)
{
    return (((const pthread_mutex_t *)mutex)->__data.__kind & 3) == PTHREAD_MUTEX_RECURSIVE
               ? HP_NESTING_LOCK
               : HP_PLAIN_LOCK;
}

#define TAKES(name, kind)                                                                          \
    STAND_IN int hp_point_##name(const void *lock)                                                 \
    {                                                                                              \
        hp_pass_point(lock, CALLER);                                                               \
        hp_take_lock(lock, kind);                                                                  \
        return 0;                                                                                  \
    }
#define TRIES(name, kind, busy)                                                                    \
    STAND_IN int hp_point_##name(const void *lock)                                                 \
    {                                                                                              \
        hp_pass_point(lock, CALLER);                                                               \
        return hp_try_lock(lock, kind) ? 0 : (busy);                                               \
    }
#define GIVES(name)                                                                                \
    STAND_IN int hp_point_##name(const void *lock)                                                 \
    {                                                                                              \
        hp_pass_point(lock, CALLER);                                                               \
        hp_give_lock(lock);                                                                        \
        return 0;                                                                                  \
    }

/* A wait with a time limit is taken to end in time. */
TAKES(pthread_mutex_lock, kind_of_mutex(lock))
TAKES(pthread_mutex_timedlock, kind_of_mutex(lock))
TAKES(pthread_mutex_clocklock, kind_of_mutex(lock))
TRIES(pthread_mutex_trylock, kind_of_mutex(lock), EBUSY)
GIVES(pthread_mutex_unlock)
TAKES(mtx_lock, kind_of_mutex(lock))
TAKES(mtx_timedlock, kind_of_mutex(lock))
TRIES(mtx_trylock, kind_of_mutex(lock), thrd_busy)
GIVES(mtx_unlock)
TAKES(pthread_spin_lock, HP_PLAIN_LOCK)
TRIES(pthread_spin_trylock, HP_PLAIN_LOCK, EBUSY)
GIVES(pthread_spin_unlock)
TAKES(pthread_rwlock_rdlock, HP_SHARED_LOCK)
TAKES(pthread_rwlock_wrlock, HP_PLAIN_LOCK)
TRIES(pthread_rwlock_tryrdlock, HP_SHARED_LOCK, EBUSY)
TRIES(pthread_rwlock_trywrlock, HP_PLAIN_LOCK, EBUSY)
GIVES(pthread_rwlock_unlock)

STAND_IN int hp_point_pthread_once(pthread_once_t *once, void (*function)(void))
{
    hp_pass_point(once, CALLER);
    hp_take_lock(once, HP_PLAIN_LOCK);
    if (*once == PTHREAD_ONCE_INIT)
        function();
    *once = 2; /* as glibc leaves it */
    hp_give_lock(once);
    return 0;
}

STAND_IN void hp_point_call_once(pthread_once_t *once, void (*function)(void))
{
    hp_point_pthread_once(once, function);
}

/* C++'s static variables in functions. The guard's first byte says that one is constructed. */
STAND_IN int hp_point_cxa_guard_acquire(const char *guard)
{
    hp_take_lock(guard, HP_PLAIN_LOCK);
    if (*guard)
        hp_give_lock(guard);
    return !*guard;
}

STAND_IN void hp_point_cxa_guard_release(char *guard)
{
    *guard = 1;
    hp_give_lock(guard);
}

STAND_IN void hp_point_cxa_guard_abort(const char *guard)
{
    hp_give_lock(guard);
}

static void wait_for_another_call(void)
{
    if (hp_give_way())
        return;
    hp_blame_caller();
    hp_violation(HP_RULE_DEADLOCK, "a call that can go on", "it waits, and no other is under way");
}

STAND_IN int hp_point_sem_wait(sem_t *semaphore)
{
    hp_pass_point(semaphore, CALLER);
    while (sem_trywait(semaphore) != 0)
        wait_for_another_call();
    return 0;
}

STAND_IN int hp_point_sem_post(sem_t *semaphore)
{
    hp_pass_point(semaphore, CALLER);
    return sem_post(semaphore);
}

STAND_IN long hp_point_syscall(long number, ...)
{
    long words[6];
    va_list list;
    va_start(list, number);
    for (size_t at = 0; at < 6; at++)
        words[at] = va_arg(list, long);
    va_end(list);
    int command = (int)words[1] & FUTEX_CMD_MASK;
    if (number != SYS_futex || (command != FUTEX_WAIT && command != FUTEX_WAIT_BITSET))
        return syscall(number, words[0], words[1], words[2], words[3], words[4], words[5]);
    if (*(const int *)words[0] == (int)words[2])
        hp_give_way();
    return 0;
}

#define YIELDS(name)                                                                               \
    STAND_IN int hp_point_##name(void)                                                             \
    {                                                                                              \
        hp_give_way();                                                                             \
        return 0;                                                                                  \
    }

YIELDS(sched_yield)
YIELDS(thrd_yield)
YIELDS(thrd_sleep)
YIELDS(usleep)
YIELDS(nanosleep)
