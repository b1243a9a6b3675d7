#include "fuzz/harness/host/isolate.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "fuzz/harness/core/memory.h"
#include "fuzz/harness/core/setup.h"
#include "fuzz/harness/host/run.h"
#include "fuzz/harness/host/state.h"

#define WORKER_STEPS 4096
#define MOST_FILES 1024

/* A program has libFuzzer's counters, llvm-cov's, or neither. AFL++'s are shared already. */
__attribute__((weak)) extern uint8_t __start___sancov_cntrs[], __stop___sancov_cntrs[];
__attribute__((weak)) extern uint8_t __start___llvm_prf_cnts[], __stop___llvm_prf_cnts[];
__attribute__((weak)) extern uint8_t *__afl_area_ptr;
__attribute__((weak)) extern uint32_t __afl_map_size;

static struct outcome {
    bool finished;
    struct hp_finding finding;
    struct hp_story story;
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

void hp_coverage_clear(void)
{
    if (&__afl_area_ptr)
        memset(__afl_area_ptr + 1, 0, __afl_map_size - 1); /* the first byte says "I have run" */
    for (size_t at = 0; at < coverage_bytes(); at++)
        coverage()[at] = 0;
}

void *hp_shared_memory(size_t bytes)
{
    void *memory = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED)
        hp_give_up("cannot share memory");
    return memory;
}

static size_t coverage_to_hand_back;

static void hand_back(void)
{
    hp_copy(shared->coverage, coverage(), coverage_to_hand_back);
    shared->finding = hp_now.finding;
    shared->story = hp_now.story;
    shared->finished = true;
}

static void hand_back_and_die(void)
{
    hand_back();
    _exit(0);
}

static void become_child(enum hp_isolation how)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (how != HP_WITH_REPORT) {
        int nowhere = open("/dev/null", O_WRONLY);
        dup2(nowhere, STDOUT_FILENO);
        dup2(nowhere, STDERR_FILENO);
    }
    /* A sanitizer closes every possible descriptor before it starts its symbolizer. */
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) == 0 && files.rlim_cur > MOST_FILES)
        setrlimit(RLIMIT_NOFILE, &(struct rlimit){MOST_FILES, files.rlim_max});
    hp_now.last_words = how == HP_WITH_REPORT ? hand_back : hand_back_and_die;
}

static void run_as_child(const struct hp_program *program, enum hp_isolation how)
{
    coverage_to_hand_back = how == HP_WITH_COVERAGE ? coverage_bytes() : 0;
    hp_copy(coverage(), shared->coverage, coverage_to_hand_back);
    hp_run(program);
    fflush(stdout);
    hand_back();
}

/* The child ended in a way that no trap saw: a library called _exit, say. */
static void explain_silence(int status)
{
    bool exited = WIFEXITED(status);
    if ((exited && WEXITSTATUS(status) == HP_GAVE_UP) || (!exited && WTERMSIG(status) == SIGKILL)) {
        errno = ECANCELED;
        hp_give_up("the process that ran the input was ended from outside, or gave up");
    }
    shared->story = (struct hp_story){0};
    shared->finding = (struct hp_finding){.rule = exited ? HP_RULE_EXIT : HP_RULE_CRASH,
                                          .fatal = true,
                                          .call = "",
                                          .expected = "a return from the call"};
    snprintf(shared->finding.seen, sizeof shared->finding.seen, "the process ended with %s %d",
             exited ? "status" : "signal", exited ? WEXITSTATUS(status) : WTERMSIG(status));
}

static void prepare(void)
{
    if (!shared)
        shared = hp_shared_memory(sizeof *shared + coverage_bytes());
    shared->finished = false;
    hp_copy(shared->coverage, coverage(), coverage_bytes());
}

static pid_t fork_child(enum hp_isolation how)
{
    fflush(NULL);
    pid_t child = fork();
    if (child < 0)
        hp_give_up("cannot fork");
    if (child == 0)
        become_child(how);
    return child;
}

static void await_end(pid_t child)
{
    int status = 0;
    while (waitpid(child, &status, 0) < 0)
        if (errno != EINTR)
            hp_give_up("cannot wait for a child");
    if (!shared->finished)
        explain_silence(status);
}

static const struct hp_finding *conclude(void)
{
    hp_now.story = shared->story;
    /* A finding after the last step may be one that every input meets. They still guide the search. */
    if (!shared->finding.rule || shared->story.has_emptied)
        hp_copy(coverage(), shared->coverage, coverage_bytes());
    return shared->finding.rule ? &shared->finding : NULL;
}

const struct hp_finding *hp_run_isolated(const struct hp_program *program, enum hp_isolation how)
{
    prepare();
    pid_t child = fork_child(how);
    if (child == 0) {
        run_as_child(program, how);
        _exit(0);
    }
    await_end(child);
    return conclude();
}

/* One byte each way says that an input is ready, or done. False if the other end has gone. */
static bool signal_peer(int socket)
{
    return send(socket, "", 1, MSG_NOSIGNAL) == 1;
}

static bool await_peer(int socket)
{
    char byte = 0;
    ssize_t got;
    while ((got = recv(socket, &byte, 1, 0)) < 0 && errno == EINTR)
        continue;
    return got == 1;
}

static struct {
    pid_t process;
    int socket;
    struct order {
        struct hp_program program;
        struct hp_step steps[WORKER_STEPS];
    } * order;
} worker;

static void start_worker(void)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        hp_give_up("cannot make a socket pair");
    worker.process = fork_child(HP_WITH_COVERAGE);
    worker.socket = ends[worker.process == 0];
    close(ends[worker.process != 0]);
    if (worker.process)
        return;
    /* Only a heap on host memory cannot be reset after a finding that it has survived. */
    hp_now.survives = hp_can_restore();
    while (await_peer(worker.socket)) {
        run_as_child(&worker.order->program, HP_WITH_COVERAGE);
        if ((shared->finding.rule && !hp_can_restore()) || !signal_peer(worker.socket))
            break;
    }
    _exit(0);
}

const struct hp_finding *hp_run_in_worker(const struct hp_program *program)
{
    if (program->count > WORKER_STEPS)
        return hp_run_isolated(program, HP_WITH_COVERAGE);
    if (!worker.order)
        worker.order = hp_shared_memory(sizeof *worker.order);
    prepare();
    worker.order->program = (struct hp_program){.arena = program->arena,
                                                .steps = worker.order->steps,
                                                .count = program->count,
                                                .name_count = program->name_count};
    for (size_t at = 0; at < program->count; at++)
        worker.order->steps[at] = program->steps[at];
    if (!worker.process)
        start_worker();
    if (!signal_peer(worker.socket) || !await_peer(worker.socket)) {
        await_end(worker.process);
        close(worker.socket);
        worker.process = 0;
    }
    return conclude();
}
