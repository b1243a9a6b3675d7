#include "cli/paths.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/progress.h"

static bool holds(const char *folder, const char *name)
{
    g_autofree char *path = g_build_filename(folder, name, NULL);
    return g_file_test(path, G_FILE_TEST_EXISTS);
}

static char *from_environment(const char *name)
{
    const char *value = g_getenv(name);
    return value && *value ? g_canonicalize_filename(value, NULL) : NULL;
}

static char *prefix_of_executable(void)
{
    g_autofree char *self = g_file_read_link("/proc/self/exe", NULL);
    return g_canonicalize_filename("../..", self);
}

static char *root_by_executable(void)
{
    g_autofree char *prefix = prefix_of_executable();
    g_autofree char *installed = g_build_filename(prefix, "share", "heapproof", NULL);
    return g_strdup(holds(installed, "allocators.list") ? installed : prefix);
}

const char *paths_root(void)
{
    static char *root;
    if (!root)
        root = from_environment("HEAPPROOF_ROOT");
    if (!root)
        root = root_by_executable();
    return root;
}

bool paths_in_checkout(void)
{
    return holds(paths_root(), "Makefile");
}

char *paths_provers(void)
{
    static const char *const places[] = {"lib/heapproof/provers", "build/provers"};
    char *folder = from_environment("HEAPPROOF_PROVERS");
    g_autofree char *prefix = prefix_of_executable();
    for (size_t at = 0; !folder && at < G_N_ELEMENTS(places); at++)
        if (holds(prefix, places[at]))
            folder = g_build_filename(prefix, places[at], NULL);
    return folder;
}

static char *passing_cache;

static void remove_passing_cache(void)
{
    paths_remove(passing_cache);
}

static bool is_writable(const char *folder)
{
    return g_mkdir_with_parents(folder, 0777) == 0 && access(folder, W_OK | X_OK) == 0;
}

const char *paths_cache(void)
{
    static char *cache;
    if (cache)
        return cache;
    cache = from_environment("HEAPPROOF_CACHE");
    if (!cache)
        cache = paths_in_checkout() ? g_build_filename(paths_root(), "build", "cache", NULL)
                                    : g_build_filename(g_get_user_cache_dir(), "heapproof", NULL);
    if (!is_writable(cache) && (passing_cache = g_dir_make_tmp("heapproof-XXXXXX", NULL))) {
        say("note: %s cannot be written, so this run caches nothing; set HEAPPROOF_CACHE to a "
            "folder that can",
            cache);
        g_free(cache);
        cache = passing_cache;
        atexit(remove_passing_cache);
    }
    return cache;
}

static int by_name(const void *left, const void *right)
{
    return g_strcmp0(*(char *const *)left, *(char *const *)right);
}

GStrv paths_matching(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *pattern = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    g_autofree char *folder = g_path_get_dirname(pattern);
    g_autofree char *wanted = g_path_get_basename(pattern);
    g_autofree char *absolute = g_build_filename(paths_root(), folder, NULL);
    g_autoptr(GDir) listing = g_dir_open(absolute, 0, NULL);
    GPtrArray *found = g_ptr_array_new();
    for (const char *name; listing && (name = g_dir_read_name(listing));)
        if (name[0] != '.' && g_pattern_match_simple(wanted, name))
            g_ptr_array_add(found, g_build_filename(folder, name, NULL));
    g_ptr_array_sort(found, by_name);
    g_ptr_array_add(found, NULL);
    return (GStrv)g_ptr_array_free(found, FALSE);
}

static int remove_entry(const char *path, const struct stat *status G_GNUC_UNUSED,
                        int kind G_GNUC_UNUSED, struct FTW *position G_GNUC_UNUSED)
{
    remove(path);
    return 0;
}

void paths_remove(const char *path)
{
    enum {
        OPEN_FOLDERS = 16
    };
    nftw(path, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}

/* GLib 2.74 leaves the end of a longer file in place. */
bool paths_overwrite(const char *path, const char *text, GError **error)
{
    remove(path);
    return g_file_set_contents_full(path, text, -1, G_FILE_SET_CONTENTS_NONE, 0666, error);
}

char *paths_in_repository(const char *file)
{
    g_autofree char *absolute = g_canonicalize_filename(file, NULL);
    g_autofree char *top = g_get_current_dir();
    for (char *slash = top + strlen(top); slash > top; slash = strrchr(top, '/')) {
        *slash = '\0';
        g_autofree char *git = g_build_filename(top, ".git", NULL);
        if (g_file_test(git, G_FILE_TEST_EXISTS))
            return g_str_has_prefix(absolute, top) && absolute[strlen(top)] == '/'
                       ? g_strdup(absolute + strlen(top) + 1)
                       : NULL;
    }
    return NULL;
}
