#include "fuzz/harness/isolate.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "fuzz/harness/blocks.h"
#include "fuzz/harness/loop.h"
#include "fuzz/harness/memory.h"
#include "fuzz/harness/setup.h"
#include "fuzz/harness/state.h"

/* A program has libFuzzer's counters, llvm-cov's, or neither. AFL++'s are shared already. */
__attribute__((weak)) extern uint8_t __start___sancov_cntrs[], __stop___sancov_cntrs[];
__attribute__((weak)) extern uint8_t __start___llvm_prf_cnts[], __stop___llvm_prf_cnts[];

static struct outcome {
    bool finished;
    bool served_static_data;
    struct hp_finding finding;
    uint8_t coverage[];
} * shared;

static uint8_t *coverage(void)
{
    return __start___sancov_cntrs ? __start___sancov_cntrs : __start___llvm_prf_cnts;
}

static size_t coverage_bytes(void)
{
    uint8_t *end = __start___sancov_cntrs ? __stop___sancov_cntrs : __stop___llvm_prf_cnts;
    return (uintptr_t)end - (uintptr_t)coverage();
}

static void hand_back(void)
{
    shared->finding = hp_now.finding;
    shared->finished = true;
}

static void hand_back_and_die(void)
{
    hand_back();
    _exit(0);
}

static _Noreturn void run_as_child(const struct hp_program *program, enum hp_isolation how)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (how != HP_WITH_REPORT) {
        int nowhere = open("/dev/null", O_WRONLY);
        dup2(nowhere, STDOUT_FILENO);
        dup2(nowhere, STDERR_FILENO);
    }
    hp_now.last_words = how == HP_WITH_REPORT ? hand_back : hand_back_and_die;
    hp_run(program);
    if (how == HP_WITH_COVERAGE)
        hp_copy(shared->coverage, coverage(), coverage_bytes());
    if (how == HP_WITH_REPORT)
        fflush(stdout);
    hand_back_and_die();
    __builtin_unreachable();
}

/* The child ended in a way that no trap saw: a library called _exit, say. */
static void explain_silence(int status)
{
    bool exited = WIFEXITED(status);
    if ((exited && WEXITSTATUS(status) == HP_GAVE_UP) || (!exited && WTERMSIG(status) == SIGKILL)) {
        errno = ECANCELED;
        hp_give_up("the process that ran the input was ended from outside, or gave up");
    }
    shared->finding = (struct hp_finding){.rule = exited ? HP_RULE_EXIT : HP_RULE_CRASH,
                                          .fatal = true,
                                          .call = "",
                                          .expected = "a return from the call"};
    snprintf(shared->finding.seen, sizeof shared->finding.seen, "the process ended with %s %d",
             exited ? "status" : "signal", exited ? WEXITSTATUS(status) : WTERMSIG(status));
}

const struct hp_finding *hp_run_isolated(const struct hp_program *program, enum hp_isolation how)
{
    if (!shared)
        shared = mmap(NULL, sizeof *shared + coverage_bytes(), PROT_READ | PROT_WRITE,
                      MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (shared == MAP_FAILED)
        hp_give_up("cannot share memory");
    *shared = (struct outcome){0};
    fflush(NULL);
    pid_t child = fork();
    if (child < 0)
        hp_give_up("cannot fork");
    if (child == 0)
        run_as_child(program, how);
    int status = 0;
    while (waitpid(child, &status, 0) < 0)
        if (errno != EINTR)
            hp_give_up("cannot wait for a child");
    if (!shared->finished)
        explain_silence(status);
    if (shared->finding.rule)
        return &shared->finding;
    if (how == HP_WITH_COVERAGE)
        hp_copy(coverage(), shared->coverage, coverage_bytes());
    return NULL;
}

static void look_at_first_block(const char *outcome)
{
    (void)outcome;
    if (hp_live.count && hp_static_data_holds(hp_live.blocks[0]->address, 1))
        shared->served_static_data = true;
}

bool hp_serves_from_static_data(void)
{
    struct hp_step step = {.code = HP_ALLOC, .value = {16}};
    struct hp_program program = {
        .arena = {.bytes = hp_setup.dialect.smallest_arena + HP_DEFAULT_ARENA},
        .steps = &step,
        .count = 1,
        .name_count = 1};
    hp_dialect_repair(&hp_setup.dialect, &program);
    /* An allocator that hangs here should not hold up each start for the whole limit. */
    double hang_seconds = hp_setup.hang_seconds;
    hp_setup.hang_seconds /= 4;
    hp_now.observe = look_at_first_block;
    hp_run_isolated(&program, HP_QUIETLY);
    hp_now.observe = NULL;
    hp_setup.hang_seconds = hang_seconds;
    return shared->served_static_data;
}
