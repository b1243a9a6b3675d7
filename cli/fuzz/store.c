#include "cli/fuzz/store.h"

#include <glib/gstdio.h>
#include <string.h>

#include "cli/fuzz/runner.h"
#include "fuzz/script/bytes.h"

static int compare_paths(const void *left, const void *right)
{
    return strcmp(*(char *const *)left, *(char *const *)right);
}

GStrv store_files(const char *path)
{
    GPtrArray *files = g_ptr_array_new();
    g_autoptr(GDir) folder = g_dir_open(path, 0, NULL);
    if (!folder)
        g_ptr_array_add(files, g_strdup(path));
    for (const char *name; folder && (name = g_dir_read_name(folder));) {
        g_autofree char *file = g_build_filename(path, name, NULL);
        if (name[0] != '.' && g_file_test(file, G_FILE_TEST_IS_REGULAR))
            g_ptr_array_add(files, g_steal_pointer(&file));
    }
    g_ptr_array_sort(files, compare_paths);
    g_ptr_array_add(files, NULL);
    return (GStrv)g_ptr_array_free(files, FALSE);
}

bool store_add(const struct target *target, const char *folder, const void *bytes, size_t length)
{
    g_autofree char *name = g_compute_checksum_for_data(G_CHECKSUM_SHA1, bytes, length);
    g_autofree char *path = g_build_filename(folder, name, NULL);
    g_autoptr(GError) error = NULL;
    if (g_file_test(path, G_FILE_TEST_EXISTS) ||
        g_file_set_contents_full(path, bytes, (gssize)length,
                                 G_FILE_SET_CONTENTS_CONSISTENT | G_FILE_SET_CONTENTS_ONLY_EXISTING,
                                 0666, &error))
        return true;
    run_error(target->run, "%s", error->message);
    return false;
}

bool store_add_folder(const struct target *target, const char *folder, const char *from)
{
    g_auto(GStrv) files = store_files(from);
    struct hp_program program = {0};
    struct hp_error ignored;
    bool stored = true;
    for (GStrv file = files; *file && stored; file++) {
        g_autofree char *bytes = NULL;
        gsize length = 0;
        if (g_file_get_contents(*file, &bytes, &length, NULL) &&
            hp_decode(&target->dialect, (const uint8_t *)bytes, length, &program, &ignored))
            stored = store_add(target, folder, bytes, length);
    }
    hp_program_free(&program);
    return stored;
}

bool store_add_seeds(const struct target *target, const char *folder, const char *path)
{
    g_autofree char *encoded = target_empty_folder(target, "encoded");
    g_autoptr(Reply) reply = runner_call(target, FLAVOUR_RUNNER, "encode", path, encoded);
    if (reply)
        reply_say_notes(reply);
    return reply && store_add_folder(target, folder, encoded);
}

bool store_is_named_by_contents(const char *file)
{
    return g_regex_match_simple("/[0-9a-f]{40}(\\.hps)?$", file, G_REGEX_RAW, 0);
}

bool store_is_of_corpus(const char *file)
{
    return store_is_named_by_contents(file) || !g_str_has_suffix(file, ".hps");
}

void store_drop_partial(const char *folder)
{
    g_auto(GStrv) files = store_files(folder);
    for (GStrv file = files; *file; file++) {
        g_autofree char *bytes = NULL;
        gsize length = 0;
        /* GLib writes to NAME.XXXXXX first. */
        if (g_regex_match_simple("/[0-9a-f]{40}\\.[0-9A-Z]{6}$", *file, G_REGEX_RAW, 0))
            g_unlink(*file);
        if (!store_is_named_by_contents(*file) || g_str_has_suffix(*file, ".hps") ||
            !g_file_get_contents(*file, &bytes, &length, NULL))
            continue;
        g_autofree char *hash =
            g_compute_checksum_for_data(G_CHECKSUM_SHA1, (const guchar *)bytes, length);
        if (!g_str_has_suffix(*file, hash))
            g_unlink(*file);
    }
}
