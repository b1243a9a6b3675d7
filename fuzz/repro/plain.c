/* The world of a finding's program: see fuzz/harness/core/platform.h. The command defines the macros
 * that start with HP_PROGRAM_. */
#include "fuzz/repro/plain.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/time.h>
#include <unistd.h>

#include "fuzz/harness/core/search.h"
#include "fuzz/harness/core/steps.h"

#ifndef HP_PROGRAM_OFF
#define HP_PROGRAM_OFF ""
#define HP_PROGRAM_MEASURED 0, 0, 0
#define HP_PROGRAM_STATIC_BYTES 0
#define HP_PROGRAM_UNOBSERVED 0
#define HP_PROGRAM_NAMES ""
#define HP_PROGRAM_STEPS 1
#endif

#define PATIENCE_SECONDS 10
#define HEADER_BYTES 64

_Static_assert(HP_ARENA_PLUS == 2 && HP_LARGEST_MINUS == 5, "plain.h spells out the bases");

__attribute__((weak)) void __sanitizer_print_stack_trace(void);
__attribute__((weak)) void __sanitizer_set_death_callback(void (*callback)(void));

static char *plain_names[] = {HP_PROGRAM_NAMES};
static struct hp_step plain_steps[HP_PROGRAM_STEPS + 1];
static struct hp_program plain_program = {.steps = plain_steps,
                                          .names = plain_names,
                                          .name_count = sizeof plain_names / sizeof *plain_names};
static struct hp_room plain_fresh_room;
static bool has_fresh_room, is_configured, is_finished;
static bool is_debugged;

/* The leak check cannot run under a debugger, and is not what this program is about. */
const char *__asan_default_options(void)
{
    return "detect_leaks=0:allocator_may_return_null=1:alloc_dealloc_mismatch=0";
}

const char *__ubsan_default_options(void)
{
    return "print_stacktrace=1";
}

/* A debugger stops here. Without one, nothing happens. */
static void stop_debugger(void)
{
    signal(SIGTRAP, SIG_IGN);
    raise(SIGTRAP);
}

void hp_give_up(const char *what)
{
    fprintf(stderr, "cannot go on: %s\n", what);
    _exit(HP_GAVE_UP);
}

/* With no malloc, which may be the allocator's. */
void *hp_reallocate(void *memory, size_t count, size_t size)
{
    static uint8_t *next, *end;
    size_t bytes = count * size, needed = HEADER_BYTES + bytes + -bytes % HEADER_BYTES;
    if (!next || needed > (size_t)(end - next)) {
        next = mmap(NULL, needed + HP_MARGIN, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS,
                    -1, 0);
        if (next == MAP_FAILED)
            hp_give_up("out of memory");
        end = next + needed + HP_MARGIN;
    }
    uint8_t *moved = next + HEADER_BYTES;
    size_t earlier = memory ? ((size_t *)memory)[-1] : 0;
    next += needed;
    ((size_t *)(void *)moved)[-1] = bytes;
    return earlier ? memcpy(moved, memory, earlier < bytes ? earlier : bytes) : moved;
}

void hp_escape(void)
{
    const struct hp_finding *finding = &hp_now.finding;
    is_finished = true;
    if (hp_setup.off[finding->rule])
        hp_give_up("a rule that is switched off has broken");
    fprintf(stderr, "FAILED %s: expected %s; seen %s\n", hp_rules[finding->rule].name,
            finding->expected, finding->seen);
    if (__sanitizer_print_stack_trace)
        __sanitizer_print_stack_trace();
    stop_debugger();
    _exit(1);
}

bool hp_blame_caller(void)
{
    return false;
}

bool hp_state_restore(void)
{
    return false;
}

/* Only AddressSanitizer's red zones can tell here. */
bool hp_static_data_holds(const void *memory, size_t bytes)
{
    (void)memory, (void)bytes;
    return true;
}

struct hp_room hp_fresh_room(void)
{
    return plain_fresh_room;
}

const struct hp_room *hp_fresh_room_beforehand(void)
{
    return has_fresh_room ? &plain_fresh_room : NULL;
}

/* Even exit(0) in the allocator is a fault. */
__attribute__((destructor)) static void check_for_exit(void)
{
    if (is_configured && !is_finished)
        hp_violation(HP_RULE_EXIT, "a return from the call", "the end of the process");
}

static void on_hang(int number)
{
    (void)number;
    /* NOLINTNEXTLINE(bugprone-signal-handler,cert-sig30-c): it is the last thing to run */
    hp_violation(HP_RULE_HANG, "a return from the call", "a step that is still running");
}

/* Under a debugger only processor time counts, so that you can take your time. */
static bool choose_timer(void)
{
    char status[1024] = "";
    int file = open("/proc/self/status", O_RDONLY);
    bool is_traced = file >= 0 && read(file, status, sizeof status - 1) > 0 &&
                     strstr(status, "TracerPid:\t") && !strstr(status, "TracerPid:\t0");
    if (file >= 0)
        close(file);
    signal(is_traced ? SIGVTALRM : SIGALRM, on_hang);
    return is_traced;
}

static void wind_timer(void)
{
    setitimer(is_debugged ? ITIMER_VIRTUAL : ITIMER_REAL,
              &(struct itimerval){.it_value.tv_sec = PATIENCE_SECONDS}, NULL);
}

static void configure_once(void)
{
    const char *wrong = is_configured ? NULL : hp_configure(HP_PROGRAM_OFF);
    if (wrong)
        hp_give_up(wrong);
    if (is_configured)
        return;
    hp_take_measures((struct hp_measured){HP_PROGRAM_MEASURED}, HP_PROGRAM_STATIC_BYTES);
    hp_now.unobserved = HP_PROGRAM_UNOBSERVED;
    is_debugged = choose_timer();
    if (__sanitizer_set_death_callback)
        __sanitizer_set_death_callback(stop_debugger);
    is_configured = true;
}

/* In a process of its own, since a global heap may have no reset. */
static void measure_fresh_heap(void)
{
    int ends[2];
    if (pipe(ends) != 0)
        hp_give_up("no pipe");
    if (fork() == 0) {
        wind_timer();
        if (hp_begin_input(&plain_program))
            plain_fresh_room = hp_measure_room();
        _exit(write(ends[1], &plain_fresh_room, sizeof plain_fresh_room) < 0);
    }
    close(ends[1]);
    has_fresh_room = read(ends[0], &plain_fresh_room, sizeof plain_fresh_room) > 0;
    if (!has_fresh_room)
        _exit(1);
}

void start_heap(uint64_t arena_bytes, uint32_t offset, uint32_t dirt)
{
    configure_once();
    plain_program.arena = (struct hp_arena_plan){arena_bytes, offset, dirt, 0};
    if (hp_checks(HP_RULE_COALESCING))
        measure_fresh_heap();
    wind_timer();
    if (!hp_begin_input(&plain_program)) {
        fputs("the allocator declines this arena\n", stderr);
        _exit(0);
    }
    hp_now.step += plain_program.count;
}

struct hp_plain_size hp_plain_number(uint64_t number)
{
    return (struct hp_plain_size){HP_LITERAL, number};
}

struct hp_plain_size hp_plain_itself(struct hp_plain_size size)
{
    return size;
}

block hp_plain_step(int code, const struct hp_plain_size *operands)
{
    static block names_given;
    configure_once();
    const struct hp_operation *operation = &hp_setup.dialect.operations[code];
    struct hp_step *step =
        &plain_steps[plain_program.count < HP_PROGRAM_STEPS ? plain_program.count++
                                                            : HP_PROGRAM_STEPS];
    *step = (struct hp_step){.code = (uint8_t)code};
    if (!operation->name[0] || !operation->offered)
        hp_give_up("the adapter no longer offers one of the steps");
    if (hp_assigns(operation))
        step->result = names_given++ % plain_program.name_count;
    for (size_t at = 0; operation->operands[at]; at++) {
        step->base[at] = (uint8_t)operands[at].base;
        step->value[at] = operands[at].value;
    }
    wind_timer();
    if (hp_now.program)
        hp_take_step(step);
    return step->result;
}

int finish_heap(void)
{
    wind_timer();
    hp_wind_down();
    is_finished = true;
    return 0;
}
