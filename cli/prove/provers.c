#include "cli/prove/provers.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "cli/paths.h"
#include "cli/progress.h"

#define ADVICE                                                                                     \
    "'make packages-verify' in heapproof's sources fetches it, and 'make install' takes it along"
#define QUERY_SECONDS 60

bool provers_find(struct run *run)
{
    g_autofree char *folder = paths_provers();
    if (!folder)
        return true;
    g_autofree char *programs = g_build_filename(folder, "bin", NULL);
    if (!g_file_test(programs, G_FILE_TEST_IS_DIR)) {
        run_error(run, "the provers' folder %s has no bin/; check HEAPPROOF_PROVERS", folder);
        return false;
    }
    if (strchr(programs, ':')) {
        run_error(run, "the provers cannot run from %s, as it has a colon in its name", folder);
        return false;
    }
    g_autofree char *path = g_strjoin(":", programs, g_getenv("PATH"), NULL);
    return g_setenv("PATH", path, TRUE);
}

/* Whether the first number that the tool printed is this version, or a release of it. */
static bool has_version(const struct run *run, const char *program, const char *version)
{
    g_autofree char *pattern = g_strdup_printf("^(\\D\\S* )*\\Q%s\\E(?!\\d)", version);
    return g_regex_match_simple(pattern, run_tool_version(run, program), G_REGEX_RAW, 0);
}

static bool needs_version(struct run *run, const char *program, const char *name,
                          const char *version)
{
    if (has_version(run, program, version))
        return true;
    run_error(run, "wrong version: the proofs need %s %s, and %s says '%s'; " ADVICE, name, version,
              program, run_tool_version(run, program));
    return false;
}

/* A driver can import only by a path, and Why3's folder differs from system to system. */
static bool link_drivers(struct run *run, const struct workspace *workspace)
{
    g_autoptr(Process) query = workspace_process(workspace, "why3");
    process_add(query, "--print-datadir", NULL);
    query->errors_apart = true;
    query->limit = QUERY_SECONDS;
    if (!process_run(query)) {
        g_autofree char *failure = process_failure(query);
        run_error(run, "cannot find Why3's drivers: %s", failure);
        return false;
    }
    g_autofree char *drivers = g_build_filename(g_strchomp(query->output->str), "drivers", NULL);
    g_autofree char *name = g_build_filename(workspace->folder, "proofs", "why3-drivers", NULL);
    if (access(drivers, R_OK) == 0 && symlink(drivers, name) == 0)
        return true;
    run_error(run, "cannot use Why3's drivers in %s: %s", drivers, g_strerror(errno));
    return false;
}

bool provers_prepare(struct run *run, const struct workspace *workspace)
{
    /* Later versions of Frama-C lack options that make goals, and their output is not the one that
     * we read. Each version of Why3 has its own drivers. */
    if (!needs_version(run, "frama-c", "Frama-C", "25") ||
        !needs_version(run, "why3", "Why3", "1.5"))
        return false;
    /* What another Z3 proves is proved all the same. */
    if (*run_tool_version(run, "z3") && !has_version(run, "z3", "4.8.12"))
        say("note: the proofs were made with Z3 4.8.12, and may time out with '%s'",
            run_tool_version(run, "z3"));
    return link_drivers(run, workspace);
}
