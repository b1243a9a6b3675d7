#include "fuzz/harness/host/traps.h"

#include <heapproof.h>
#include <pthread.h>
#include <sanitizer/asan_interface.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>
#include <unwind.h>

#include "fuzz/harness/core/arena.h"
#include "fuzz/harness/core/finding.h"
#include "fuzz/harness/core/setup.h"
#include "fuzz/harness/core/tasks.h"
#include "fuzz/harness/host/bulk.h"
#include "fuzz/harness/host/run.h"
#include "fuzz/harness/host/state.h"
#include "fuzz/harness/host/substitutes.h"

#define TICKS_IN_LIMIT 8
/* A call that waits without running has this many times the limit. */
#define BLOCKED_FACTOR 3
/* A call may take its limit again for each part of the arena this large. */
#define BYTES_IN_LIMIT (32.0 * 1024 * 1024)
/* With ticks any closer, there would be no time left to run between them. */
#define SHORTEST_LIMIT 0.005
#define MOST_FRAMES 64
/* The part of the limit that a call gets whose hanging is known. */
#define PATIENCE_WITH_KNOWN_HANGS 0.01

#pragma weak __sanitizer_print_stack_trace

__attribute__((weak)) void *__cxa_current_exception_type(void);

struct unwinding {
    int frames_left;
    size_t sites;
    bool is_direct; /* a signal came while the allocator's own code ran */
};

static _Unwind_Reason_Code visit_frame(struct _Unwind_Context *frame, void *context)
{
    struct unwinding *unwinding = context;
    int interrupted = 0;
    uintptr_t site = _Unwind_GetIPInfo(frame, &interrupted);
    site -= interrupted ? 0 : 1; /* from a return address back into its call */
    if (hp_is_subject_code(site)) {
        unwinding->is_direct |= interrupted && !unwinding->sites;
        if (!unwinding->sites)
            hp_now.finding.function = _Unwind_GetRegionStart(frame);
        hp_now.finding.sites[unwinding->sites++] = site;
    } else if (unwinding->sites) {
        return _URC_END_OF_STACK;
    }
    return --unwinding->frames_left && unwinding->sites < HP_MOST_SITES ? _URC_NO_REASON
                                                                        : _URC_END_OF_STACK;
}

bool hp_blame_caller(void)
{
    struct unwinding unwinding = {.frames_left = MOST_FRAMES};
    _Unwind_Backtrace(visit_frame, &unwinding);
    return unwinding.is_direct;
}

void hp_subject_assert_fail(const char *condition, const char *file, unsigned line,
                            const char *function)
{
    (void)file, (void)line, (void)function; /* The call stack gives these. */
    hp_report_failure(hp_text("assert(%s) failed", condition));
}

void hp_subject_abort(void)
{
    hp_now.finding.summary = "The allocator aborted on a legal call";
    hp_report_failure("a call to abort()");
}

void hp_subject_exit(int status)
{
    hp_blame_caller();
    hp_excuse_misuse();
    hp_violation(HP_RULE_EXIT, "a return from the call", hp_text("a call to exit(%d)", status));
}

/* For _exit and _Exit: objcopy cannot give two symbols one name. */
void hp_subject_exit_now(int status) __attribute__((alias("hp_subject_exit")));
void hp_subject_exit_at_once(int status) __attribute__((alias("hp_subject_exit")));

static const int deadly_signals[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGABRT};
static struct sigaction earlier_actions[NSIG];

/* Leaves the dying to the engine's or the sanitizer's handler, which knows how to report it. */
static void restore_signals(void)
{
    for (size_t at = 0; at < sizeof deadly_signals / sizeof *deadly_signals; at++)
        sigaction(deadly_signals[at], &earlier_actions[deadly_signals[at]], NULL);
}

/* sigabbrev_np needs glibc 2.32, and OSS-Fuzz builds with an older one. */
static const char *signal_name(int number)
{
    static const char *const names[] = {
        [SIGSEGV] = "SIGSEGV", [SIGBUS] = "SIGBUS",   [SIGFPE] = "SIGFPE",
        [SIGILL] = "SIGILL",   [SIGTRAP] = "SIGTRAP", [SIGABRT] = "SIGABRT"};
    return names[number];
}

/* NOLINTBEGIN(bugprone-signal-handler,cert-sig30-c): these handlers are the last thing to run */
static void record_signal(int number, const void *address)
{
    const char *oversized = hp_oversized_call();
    const char *seen = number == SIGSEGV || number == SIGBUS
                           ? hp_text("%s at %s", signal_name(number), hp_place(address))
                           : signal_name(number);
    bool is_direct = hp_blame_caller();
    /* AddressSanitizer itself aborts on some ranges that leave the address space. */
    if (oversized && number == SIGABRT) {
        hp_fatal_violation(HP_RULE_MEMORY_ERROR, "no invalid access", oversized, false);
        return;
    }
    if (number == SIGSEGV && hp_setup.is_untouched && hp_arena_holds(address, 1))
        hp_now.finding.summary = "The allocator touched its range, which has no memory behind it";
    if (number == SIGABRT) {
        bool has_thrown = __cxa_current_exception_type && __cxa_current_exception_type();
        hp_now.finding.summary =
            has_thrown ? "An exception was not caught: the adapter has to return NULL for a refusal"
                       : "Code that the allocator called has aborted";
        hp_excuse_misuse();
    }
    hp_fatal_violation(number == SIGABRT ? HP_RULE_ASSERTION : HP_RULE_CRASH,
                       hp_now.depth ? "a return from the call"
                                    : "blocks that can be read and written",
                       oversized ? hp_text("%s, in %s", seen, oversized) : seen, is_direct);
}

static void on_deadly_signal(int number, siginfo_t *information, void *context)
{
    (void)context;
    if (hp_now.program && !hp_now.finding.fatal)
        record_signal(number, information->si_addr);
    restore_signals();
    /* A fault happens again on return, with its details. The others have to be sent again. */
    if (number == SIGABRT || number == SIGTRAP || information->si_code <= 0)
        raise(number);
}

static double processor_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static double at_least_shortest(double limit)
{
    return limit < SHORTEST_LIMIT ? SHORTEST_LIMIT : limit;
}

static double tick_seconds(void)
{
    double patience = hp_now.hangs ? PATIENCE_WITH_KNOWN_HANGS : 1;
    return at_least_shortest(hp_setup.hang_seconds * patience) / TICKS_IN_LIMIT;
}

/* Counts processor time, so that a busy machine does not make a hang. */
static void on_tick(int number)
{
    static unsigned watched_call;
    static unsigned ticks;
    static double since;
    (void)number;
    if (!hp_now.depth || hp_now.calls != watched_call || !ticks) {
        watched_call = hp_now.calls;
        since = processor_seconds();
        ticks = hp_now.depth ? 1 : 0;
        return;
    }
    double limit = hp_setup.hang_seconds *
                   (1 + (double)(hp_setup.is_untouched ? 0 : hp_arena.total) / BYTES_IN_LIMIT);
    double spent = processor_seconds() - since;
    double waited = ++ticks * tick_seconds();
    if (hp_now.hangs && hp_now.hangs(hp_now.call))
        limit *= PATIENCE_WITH_KNOWN_HANGS;
    limit = at_least_shortest(limit);
    bool blocked = waited > BLOCKED_FACTOR * limit && spent < limit / 20;
    if (spent < limit && !blocked)
        return;
    bool is_direct = hp_blame_caller();
    if (hp_overlap.is_on)
        hp_now.finding.summary =
            "A call that overlaps another did not return: it loops, or it waits "
            "in a way that has no point of interruption";
    hp_now.finding.function = 0; /* An endless loop may span several. */
    hp_fatal_violation(HP_RULE_HANG, "a return from the call",
                       blocked ? "a call that waits without running"
                               : hp_text("still running after %.3g s of processor time", limit),
                       is_direct);
    if (__sanitizer_print_stack_trace)
        __sanitizer_print_stack_trace();
    abort();
}
/* NOLINTEND(bugprone-signal-handler,cert-sig30-c) */

static void catch_signals(void)
{
    /* AddressSanitizer aborts in siglongjmp if this stack is misaligned. */
    static _Alignas(64) char stack[1 << 18];
    sigaltstack(&(stack_t){.ss_sp = stack, .ss_size = sizeof stack}, NULL);
    struct sigaction action = {.sa_sigaction = on_deadly_signal,
                               .sa_flags = SA_SIGINFO | SA_ONSTACK};
    sigaddset(&action.sa_mask, SIGRTMIN);
    for (size_t at = 0; at < sizeof deadly_signals / sizeof *deadly_signals; at++)
        sigaction(deadly_signals[at], &action, &earlier_actions[deadly_signals[at]]);
    sigaction(SIGRTMIN, &(struct sigaction){.sa_handler = on_tick, .sa_flags = SA_RESTART}, NULL);
}

static void start_watchdog(void)
{
    struct sigevent event = {.sigev_notify = SIGEV_THREAD_ID, .sigev_signo = SIGRTMIN};
    event._sigev_un._tid = gettid();
    double tick = tick_seconds();
    struct timespec period = {(time_t)tick, (long)((tick - (double)(time_t)tick) * 1e9)};
    static timer_t timer; /* before glibc 2.34 it is allocated, and would be reported as a leak */
    if (timer_create(CLOCK_MONOTONIC, &event, &timer) != 0 ||
        timer_settime(timer, 0, &(struct itimerspec){period, period}, NULL) != 0)
        hp_give_up("cannot start the watchdog");
}

static bool watching;

static void forget_watchdog(void)
{
    watching = false; /* A child inherits handlers, but not timers. */
}

void hp_traps_set(void)
{
    static bool catching;
    if (watching)
        return;
    if (!catching) {
        catch_signals();
        pthread_atfork(NULL, NULL, forget_watchdog);
    }
    start_watchdog();
    catching = watching = true;
}
