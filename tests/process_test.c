/* Child processes: outcomes, limits, the pool, and that nothing is left behind. */
#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cmocka.h>

#include "cli/process.h"

/* Starts a sleeper in a session of its own, and prints its process id. */
#define ESCAPE "echo $(setsid sh -c 'echo $$; exec sleep 60 >&-' &)"

static struct process *shell(const char *script)
{
    return process_new("sh", "-c", script, NULL);
}

static void assert_ends_soon(const char *pid_text)
{
    pid_t pid = (pid_t)strtol(pid_text, NULL, 10);
    assert_true(pid > 1);
    for (int tries = 0; tries < 1000 && kill(pid, 0) == 0; tries++)
        g_usleep(10000);
    assert_int_equal(kill(pid, 0), -1);
}

static void passes_words_and_environment_untouched(void **state G_GNUC_UNUSED)
{
    g_autoptr(Process) process = shell("echo \"$0|$WORD|${HOME-unset}|$PWD\"; echo e >&2; exit 3");
    process_add(process, "a b;$(c)", NULL);
    process_setenv(process, "WORD", "'x'");
    process_setenv(process, "HOME", NULL);
    process->directory = g_strdup("/");
    assert_false(process_run(process));
    assert_int_equal(process->status, 3);
    assert_string_equal(process->output->str, "a b;$(c)|'x'|unset|/\ne\n");
}

static void reports_a_missing_program_and_a_signal(void **state G_GNUC_UNUSED)
{
    g_autoptr(Process) missing = process_new("no-such-program", NULL);
    assert_false(process_run(missing));
    assert_int_equal(missing->status, 127);
    g_autoptr(Process) crashed = shell("kill -USR1 $$");
    assert_false(process_run(crashed));
    assert_int_equal(crashed->signal, SIGUSR1);
}

static void kills_everything_at_the_limit(void **state G_GNUC_UNUSED)
{
    g_autoptr(Process) process = shell(ESCAPE "; sleep 60");
    process->limit = 1;
    assert_false(process_run(process));
    assert_true(process->timed_out);
    assert_ends_soon(process->output->str);
}

static bool stop_at_first_end(struct process *ended, void *data G_GNUC_UNUSED)
{
    return !ended;
}

static void a_stopped_pool_starts_no_more(void **state G_GNUC_UNUSED)
{
    g_autoptr(GPtrArray) pool = process_pool_new();
    struct process *slow = process_new("sleep", "60", NULL), *last = shell(":");
    g_ptr_array_add(pool, slow);
    g_ptr_array_add(pool, shell(":"));
    g_ptr_array_add(pool, last);
    process_run_pool(pool, 2, stop_at_first_end, NULL);
    assert_true(slow->stopped);
    assert_int_equal(slow->signal, SIGINT);
    assert_false(last->started);
}

static void nothing_outlives_the_parent(int signal_number)
{
    g_autofree char *log = NULL;
    close(g_file_open_tmp(NULL, &log, NULL));
    pid_t parent = fork();
    if (parent == 0) {
        process_catch_interrupts();
        struct process *process = shell(ESCAPE "; sleep 60");
        process->log = log;
        process_run(process);
        _exit(0);
    }
    g_autofree char *sleeper = NULL;
    for (int tries = 0; tries < 1000 && !(sleeper && *sleeper); tries++) {
        g_usleep(10000);
        g_free(sleeper);
        assert_true(g_file_get_contents(log, &sleeper, NULL, NULL));
    }
    kill(parent, signal_number);
    waitpid(parent, NULL, 0);
    unlink(log);
    assert_ends_soon(sleeper);
}

static void nothing_outlives_an_interrupt_or_a_kill(void **state G_GNUC_UNUSED)
{
    nothing_outlives_the_parent(SIGINT);
    nothing_outlives_the_parent(SIGKILL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(passes_words_and_environment_untouched),
        cmocka_unit_test(reports_a_missing_program_and_a_signal),
        cmocka_unit_test(kills_everything_at_the_limit),
        cmocka_unit_test(a_stopped_pool_starts_no_more),
        cmocka_unit_test(nothing_outlives_an_interrupt_or_a_kill),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
