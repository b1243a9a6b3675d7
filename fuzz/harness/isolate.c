#include "fuzz/harness/isolate.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "fuzz/harness/loop.h"
#include "fuzz/harness/memory.h"

/* A program has libFuzzer's counters, llvm-cov's, or neither. AFL++'s are shared already. */
__attribute__((weak)) extern uint8_t __start___sancov_cntrs[], __stop___sancov_cntrs[];
__attribute__((weak)) extern uint8_t __start___llvm_prf_cnts[], __stop___llvm_prf_cnts[];

static struct outcome {
    bool finished;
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

void *hp_shared_memory(size_t bytes)
{
    void *memory = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED)
        hp_give_up("cannot share memory");
    return memory;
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
        shared = hp_shared_memory(sizeof *shared + coverage_bytes());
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
