/* The first part of a finding's C program: the live blocks, and the checks on them. The command
 * leaves out each file's first comment, and each `#if USES_...` that the finding does not need. */
#include <heapproof.h>
#include <signal.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/time.h>
#include <unistd.h>

/* AddressSanitizer's, in a build that has it. */
void __asan_poison_memory_region(const volatile void *, size_t) __attribute__((weak));
void __asan_unpoison_memory_region(const volatile void *, size_t) __attribute__((weak));
void *__asan_region_is_poisoned(void *, size_t) __attribute__((weak));
void __sanitizer_print_stack_trace(void) __attribute__((weak));
void __sanitizer_set_death_callback(void (*)(void)) __attribute__((weak));

/* The leak check cannot run under a debugger, and is not what this program is about. */
const char *__asan_default_options(void)
{
    return "detect_leaks=0:allocator_may_return_null=1";
}

const char *__ubsan_default_options(void)
{
    return "print_stacktrace=1";
}

enum {
    MARGIN = 65536,
    GUARD = 64,
    TAPE = 4093,
    RANDOM_DIRT = 256
};

struct block {
    void *reference;
    unsigned char *address;
    size_t requested, size;
    int live, plain;
};

static struct block blocks[MOST_BLOCKS];
static size_t made;
static struct block *live[MOST_BLOCKS]; /* in order of age */
static size_t live_count;
static unsigned char *arena;
static size_t arena_bytes;
static unsigned char tape[TAPE];
static void *heap;
static int lock_depth, misuse_reported, timer;
static size_t just_released;
static struct hp_statistics earlier;

/* A debugger stops here. Without one, nothing happens. */
static void stop_debugger(void)
{
    signal(SIGTRAP, SIG_IGN);
    raise(SIGTRAP);
}

static void expect(int holds, const char *rule, const char *format, ...)
{
    char listed[64];
    va_list arguments;
    if (holds || (snprintf(listed, sizeof listed, ",%s,", rule) && strstr(SWITCHED_OFF, listed)))
        return;
    va_start(arguments, format);
    fprintf(stderr, "FAILED %s: ", rule);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    if (__sanitizer_print_stack_trace)
        __sanitizer_print_stack_trace();
    stop_debugger();
    _exit(1);
}

static void on_hang(int number)
{
    (void)number;
    expect(0, "hang", "a call is still running after 10 seconds");
}

/* Under a debugger only processor time counts, so that you can take your time. */
static int choose_timer(void)
{
    char line[80];
    int is_traced = 0;
    FILE *status = fopen("/proc/self/status", "r");
    while (status && fgets(line, sizeof line, status))
        is_traced |= strncmp(line, "TracerPid:\t", 11) == 0 && line[11] != '0';
    if (status)
        fclose(status);
    signal(is_traced ? SIGVTALRM : SIGALRM, on_hang);
    return is_traced ? ITIMER_VIRTUAL : ITIMER_REAL;
}

void hp_report_failure(const char *what)
{
    expect(0, "assertion", "%s", what);
}

void hp_report_misuse(void)
{
    misuse_reported = 1;
}

void hp_report_lock(void)
{
    expect(!lock_depth++ || !(hp_adapter.promises & HP_BALANCES_LOCKS) ||
               (hp_adapter.traits & HP_RECURSIVE_LOCK),
           "locks", "the lock was taken while held");
}

void hp_report_unlock(void)
{
    expect(lock_depth-- || !(hp_adapter.promises & HP_BALANCES_LOCKS), "locks",
           "the lock was given back while free");
}

static uint64_t next_random(uint64_t *state)
{
    uint64_t mixed = *state += 0x9E3779B97F4A7C15;
    mixed = (mixed ^ mixed >> 30) * 0xBF58476D1CE4E5B9;
    mixed = (mixed ^ mixed >> 27) * 0x94D049BB133111EB;
    return mixed ^ mixed >> 31;
}

/* Hides, or shows, the guards and the live blocks. */
static void poison(int hide, const struct block *except)
{
    void (*set)(const volatile void *, size_t) =
        hide ? __asan_poison_memory_region : __asan_unpoison_memory_region;
    if (!set || strstr(SWITCHED_OFF, ",stray-access,"))
        return;
    set(arena - MARGIN, MARGIN);
    set(arena + arena_bytes, MARGIN);
    for (size_t at = 0; at < live_count && !hp_adapter.locate; at++)
        if (live[at] != except)
            set(live[at]->address, live[at]->size);
}

static unsigned char pattern(const struct block *block, size_t byte)
{
    return tape[((size_t)(block - blocks) % TAPE * 1531 + byte) % TAPE];
}

static void check_contents(const struct block *block, size_t bytes, const char *rule)
{
    for (size_t byte = 0; byte < bytes; byte++)
        expect(block->address[byte] == pattern(block, byte), rule,
               "byte %zu of a block of %zu has changed", byte, block->requested);
}

static void check_place(const struct block *block, size_t alignment)
{
    uintptr_t start = (uintptr_t)block->address;
    size_t offset = start - (uintptr_t)arena;
    if (!block->size)
        return;
    expect(!BLOCKS_IN_ARENA || (offset <= arena_bytes && block->size <= arena_bytes - offset),
           "bounds", "%zu bytes at offset %zd are not in the arena", block->size, offset);
    expect(!__asan_region_is_poisoned || !__asan_region_is_poisoned(block->address, block->size),
           "bounds", "%zu bytes at %p run out of their memory", block->size,
           (void *)block->address);
    expect(start % alignment == 0, "alignment", "%p is not a multiple of %zu",
           (void *)block->address, alignment);
    for (size_t at = 0; at < live_count; at++) {
        uintptr_t other = (uintptr_t)live[at]->address;
        expect(live[at] == block || !live[at]->size || other >= start + block->size ||
                   start >= other + live[at]->size,
               "overlap", "%zu bytes at %p overlap %zu at %p", block->size, (void *)block->address,
               live[at]->size, (void *)live[at]->address);
    }
}

static void before_call(const struct block *subject)
{
    poison(1, subject);
    setitimer(timer, &(struct itimerval){.it_value.tv_sec = 10}, NULL);
}

static void after_call(const struct block *subject)
{
    poison(0, NULL);
    just_released = 0;
    expect(!lock_depth || !(hp_adapter.promises & HP_BALANCES_LOCKS), "locks",
           "the lock is still held");
    expect(!misuse_reported || !(hp_adapter.promises & HP_DETECTS_MISUSE), "misuse",
           "a legal call was reported");
    for (size_t at = 0; hp_adapter.locate && at < live_count; at++)
        if (live[at] != subject)
            live[at]->address = hp_adapter.locate(heap, live[at]->reference);
}

static void check_heap(void)
{
    for (size_t at = 0; at < GUARD; at++)
        expect((arena - GUARD)[at] == 0xC9 && arena[arena_bytes + at] == 0xC9, "guard",
               "memory outside the arena was written");
    for (size_t at = 0; at < live_count; at++) {
        if (hp_adapter.locate)
            check_place(live[at], hp_adapter.alignment);
        check_contents(live[at], live[at]->size, "contents");
    }
    if (!heap || !hp_adapter.check || strstr(SWITCHED_OFF, ",walker,"))
        return;
    before_call(NULL);
    const char *wrong = hp_adapter.check(heap);
    poison(0, NULL);
    expect(!wrong, "walker", "%s", wrong);
}
