#include "cli/keeper.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    CANNOT_RUN = 127
};

static _Noreturn void become_child(const struct keeper_job *job)
{
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    int nothing = open("/dev/null", O_RDWR | O_CLOEXEC);
    dup2(nothing, STDIN_FILENO);
    dup2(job->output < 0 ? nothing : job->output, STDOUT_FILENO);
    dup2(job->errors < 0 ? nothing : job->errors, STDERR_FILENO);

    sigset_t none;
    sigemptyset(&none);
    signal(SIGINT, SIG_DFL);
    sigprocmask(SIG_SETMASK, &none, NULL);
    if (!job->directory || chdir(job->directory) == 0)
        execvpe(job->argv[0], job->argv, job->environment);
    dprintf(STDERR_FILENO, "cannot run %s: %s\n", job->argv[0], strerror(errno));
    _exit(CANNOT_RUN);
}

static pid_t parent_of(pid_t pid)
{
    char text[512];
    snprintf(text, sizeof text, "/proc/%d/stat", pid);
    int file = open(text, O_RDONLY);
    if (file < 0)
        return 0;
    ssize_t length = read(file, text, sizeof text - 1);
    close(file);
    text[length > 0 ? length : 0] = '\0';
    const char *name_end = strrchr(text, ')'); /* "PID (NAME) STATE PARENT ..." */
    return name_end ? (pid_t)strtol(name_end + strlen(") S"), NULL, 10) : 0;
}

/* Each child that dies hands its own children to us, so this goes on until there are none. */
static void kill_descendants(void)
{
    while (waitpid(-1, NULL, WNOHANG) >= 0) {
        DIR *all = opendir("/proc");
        if (!all)
            return;
        for (const struct dirent *entry; (entry = readdir(all));) {
            pid_t pid = (pid_t)strtol(entry->d_name, NULL, 10);
            if (pid > 0 && parent_of(pid) == getpid() && kill(pid, SIGKILL) == 0)
                waitpid(pid, NULL, 0);
        }
        closedir(all);
    }
}

static int wait_for(pid_t child, const sigset_t *signals)
{
    for (;;) {
        int received = sigwaitinfo(signals, NULL);
        if (received == SIGINT || received == SIGTERM)
            kill(-child, received == SIGINT ? SIGINT : SIGKILL);
        int status = 0;
        for (pid_t ended; (ended = waitpid(-1, &status, WNOHANG)) > 0;)
            if (ended == child)
                return status;
    }
}

static _Noreturn void keep(const struct keeper_job *job, pid_t parent, const sigset_t *signals)
{
    setpgid(0, 0); /* out of reach of the terminal's Ctrl-C, and of a kill of the parent's group */
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    signal(SIGCHLD, SIG_DFL);
    pid_t child = getppid() == parent ? fork() : -1;
    if (child < 0)
        _exit(CANNOT_RUN);
    if (child == 0)
        become_child(job);
    setpgid(child, child);
    int status = wait_for(child, signals);
    kill(-child, SIGKILL);
    kill_descendants();
    _exit(write(job->outcome, &status, sizeof status) == sizeof status ? 0 : CANNOT_RUN);
}

pid_t keeper_start(const struct keeper_job *job)
{
    sigset_t signals, before;
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGCHLD);
    sigprocmask(SIG_BLOCK, &signals, &before);
    pid_t parent = getpid();
    pid_t keeper = fork();
    if (keeper == 0)
        keep(job, parent, &signals);
    sigprocmask(SIG_SETMASK, &before, NULL);
    return keeper;
}
