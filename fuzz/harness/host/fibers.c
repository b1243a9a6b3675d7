#include "fuzz/harness/host/fibers.h"

#include <errno.h>
#include <setjmp.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <ucontext.h>

#include "fuzz/harness/core/memory.h"
#include "fuzz/harness/core/tasks.h"

#define FIBER_STACK ((size_t)4 << 20)
#define FIBER_GUARD ((size_t)1 << 16)

/* swapcontext makes a system call, and AddressSanitizer intercepts it and longjmp. */
#if defined(__x86_64__) || defined(__i386__)
typedef void *fiber_place[5];
#define KEEP_PLACE __builtin_setjmp
#define GO_TO_PLACE __builtin_longjmp
#else
typedef jmp_buf fiber_place;
#define KEEP_PLACE _setjmp
#define GO_TO_PLACE _longjmp
#endif

/* As the C++ ABI lays it out. */
struct exceptions_in_flight {
    void *caught;
    unsigned uncaught;
};

__attribute__((weak)) struct exceptions_in_flight *__cxa_get_globals(void);
__attribute__((weak)) void __sanitizer_start_switch_fiber(void **fake_stack, const void *bottom,
                                                          size_t bytes);
__attribute__((weak)) void __sanitizer_finish_switch_fiber(void *fake_stack, const void **bottom,
                                                           size_t *bytes);
__attribute__((weak)) void __asan_unpoison_memory_region(const volatile void *memory, size_t bytes);

/* The first is the step loop's. */
static struct fiber {
    fiber_place place;
    const void *stack;
    size_t stack_bytes;
    const uint8_t *deepest; /* its frame, when it last left */
    void *fake_stack;
    bool has_started;
    int error;
    struct exceptions_in_flight exceptions;
} fibers[HP_TASKS], *running_fiber = fibers;

static void (*fiber_body)(void);
static void (*pending_jump)(void);

HP_UNWATCHED static void arrive_on_fiber(void)
{
    struct fiber *fiber = running_fiber;
    bool is_from_loop = fiber != fibers;
    if (__sanitizer_finish_switch_fiber)
        __sanitizer_finish_switch_fiber(fiber->fake_stack, is_from_loop ? &fibers[0].stack : NULL,
                                        is_from_loop ? &fibers[0].stack_bytes : NULL);
    if (__cxa_get_globals)
        *__cxa_get_globals() = fiber->exceptions;
    errno = fiber->error;
}

HP_UNWATCHED static void begin_fiber(void)
{
    arrive_on_fiber();
    fiber_body();
}

__attribute__((noinline)) HP_UNWATCHED static void go_to_fiber(struct fiber *fiber)
{
    static ucontext_t start;
    if (fiber->has_started || fiber == fibers)
        GO_TO_PLACE(fiber->place, 1);
    fiber->has_started = true;
    getcontext(&start);
    start.uc_stack = (stack_t){.ss_sp = (void *)fiber->stack, .ss_size = fiber->stack_bytes};
    makecontext(&start, begin_fiber, 0);
    setcontext(&start);
}

__attribute__((noinline)) HP_UNWATCHED static void switch_to_fiber(struct fiber *next)
{
    struct fiber *own = running_fiber;
    own->error = errno;
    own->deepest = __builtin_frame_address(0);
    if (__cxa_get_globals)
        own->exceptions = *__cxa_get_globals();
    if (__sanitizer_start_switch_fiber)
        __sanitizer_start_switch_fiber(&own->fake_stack, next->stack, next->stack_bytes);
    running_fiber = next;
    if (!KEEP_PLACE(own->place))
        go_to_fiber(running_fiber);
    /* Clang does not know that much has happened by the second return. */
    __asm__ volatile("" : : : "memory");
    arrive_on_fiber();
}

static void map_fiber_stack(struct fiber *fiber)
{
    uint8_t *memory = mmap(NULL, FIBER_GUARD + FIBER_STACK, PROT_READ | PROT_WRITE,
                           MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (memory == MAP_FAILED || mprotect(memory, FIBER_GUARD, PROT_NONE) != 0)
        hp_give_up("no memory for the stack of an interrupted call");
    fiber->stack = memory + FIBER_GUARD;
    fiber->stack_bytes = FIBER_STACK;
}

void hp_fiber_enter(unsigned fiber, void (*body)(void))
{
    if (!fibers[fiber].stack)
        map_fiber_stack(&fibers[fiber]);
    fiber_body = body;
    switch_to_fiber(&fibers[fiber]);
    void (*jump)(void) = pending_jump;
    pending_jump = NULL;
    if (jump)
        jump();
}

void hp_fiber_leave(void)
{
    switch_to_fiber(fibers);
}

/* Its frames have left their red zones behind. It may have left from a signal's stack. */
void hp_fiber_abandon(unsigned fiber)
{
    struct fiber *own = &fibers[fiber];
    const uint8_t *bottom = own->stack;
    const uint8_t *used =
        hp_lies_within(own->deepest, 1, bottom, FIBER_STACK) ? own->deepest : bottom;
    if (bottom && __asan_unpoison_memory_region)
        __asan_unpoison_memory_region(used, (size_t)(bottom + FIBER_STACK - used));
    own->has_started = false;
    own->exceptions = (struct exceptions_in_flight){0};
}

void hp_fiber_escape(void (*jump)(void))
{
    if (running_fiber != fibers) {
        pending_jump = jump;
        hp_fiber_leave();
    }
    jump();
    abort();
}
