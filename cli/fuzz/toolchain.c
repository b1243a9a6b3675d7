#include "cli/fuzz/toolchain.h"

#include <stdlib.h>
#include <string.h>

#define OLDEST_CLANG 14

static const char *choice(void)
{
    const char *name = g_getenv("HEAPPROOF_CLANG");
    return name && *name ? name : NULL;
}

/* Absolute, as some tools run in another folder. NULL if there is no such program. */
static char *chosen_path(void)
{
    g_autofree char *found = choice() ? g_find_program_in_path(choice()) : NULL;
    return found ? g_canonicalize_filename(found, NULL) : NULL;
}

/* For bin/clang-19 and llvm-cov, bin/llvm-cov-19. */
static char *named_alike(const char *clang, const char *name)
{
    g_autofree char *folder = g_path_get_dirname(clang);
    const char *word = g_strrstr(strrchr(clang, '/'), "clang");
    return g_strdup_printf("%s/%s%s", folder, name, word ? word + strlen("clang") : "");
}

/* An installation of LLVM keeps its tools together, wherever links to them are. */
static char *companion(const char *clang, const char *name)
{
    g_autofree char *real = realpath(clang, NULL);
    g_autofree char *folder = g_path_get_dirname(real ? real : clang);
    char *tries[] = {named_alike(real ? real : clang, name), g_build_filename(folder, name, NULL)};
    char *found = NULL;
    for (size_t at = 0; at < G_N_ELEMENTS(tries); at++) {
        if (!found && g_file_test(tries[at], G_FILE_TEST_IS_EXECUTABLE))
            found = g_strdup(tries[at]);
        g_free(tries[at]);
    }
    return found ? found : named_alike(clang, name);
}

const char *toolchain_program(const char *name)
{
    bool is_llvms = g_str_has_prefix(name, "clang") || g_str_has_prefix(name, "llvm-");
    g_autofree char *clang = is_llvms ? chosen_path() : NULL;
    if (!clang)
        return name;
    g_autofree char *path = strcmp(name, "clang") == 0 ? g_strdup(clang) : companion(clang, name);
    return g_intern_string(path);
}

/* 0 if clang did not say. */
static unsigned clang_major(const struct run *run)
{
    const char *label = strstr(run_tool_version(run, "clang"), "clang version ");
    return label ? (unsigned)strtoul(label + strlen("clang version "), NULL, 10) : 0;
}

bool toolchain_needs(struct run *run, const char *name, const char *version_option)
{
    const char *program = toolchain_program(name);
    if (choice() && !g_file_test(program, G_FILE_TEST_IS_EXECUTABLE)) {
        run_error(run, "missing tool: %s has no %s beside it (Debian package llvm-%u)", choice(),
                  name, clang_major(run));
        return false;
    }
    return run_needs_tool_at(run, name, program, "llvm", version_option);
}

bool toolchain_needs_clang(struct run *run)
{
    g_autofree char *chosen = chosen_path();
    if (choice() && !chosen) {
        run_error(run, "missing tool: HEAPPROOF_CLANG names %s, which is not a program", choice());
        return false;
    }
    if (!run_needs_tool_at(run, "clang", toolchain_program("clang"), "clang", "--version"))
        return false;
    if (clang_major(run) >= OLDEST_CLANG)
        return true;
    run_error(run,
              "wrong version: fuzzing needs clang %d or later, and %s says '%s'; HEAPPROOF_CLANG "
              "chooses another",
              OLDEST_CLANG, toolchain_program("clang"), run_tool_version(run, "clang"));
    return false;
}

void toolchain_set_environment(struct process *process)
{
    if (!choice())
        return;
    process_setenv(process, "AFL_CC", toolchain_program("clang"));
    process_setenv(process, "AFL_CXX", toolchain_program("clang++"));
}
