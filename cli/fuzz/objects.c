#include "cli/fuzz/objects.h"

#include <glib/gstdio.h>
#include <string.h>
#include <unistd.h>

#include "cli/fuzz/toolchain.h"
#include "cli/paths.h"

static const char *const include_folders[] = {".", "fuzz/include", "alloc"};

static void hash_text(GChecksum *hash, const char *text)
{
    g_checksum_update(hash, (const guchar *)text, (gssize)strlen(text) + 1);
}

/* Hashes a file and all of our headers that it may include. */
/* NOLINTNEXTLINE(misc-no-recursion): as deep as the includes, each of which is seen once */
static void hash_source(GChecksum *hash, const char *name, GHashTable *seen)
{
    g_autofree char *text = NULL;
    if (!g_hash_table_add(seen, g_strdup(name)))
        return;
    for (size_t at = 0; !text && at < G_N_ELEMENTS(include_folders); at++) {
        g_autofree char *path = g_build_filename(paths_root(), include_folders[at], name, NULL);
        g_file_get_contents(path, &text, NULL, NULL);
    }
    if (!text)
        return;
    hash_text(hash, name);
    hash_text(hash, text);
    for (const char *at = text; (at = strstr(at, "#include "));) {
        at += strlen("#include ");
        g_autofree char *header = *at ? g_strndup(at + 1, strcspn(at + 1, "\">\n")) : NULL;
        if (header)
            hash_source(hash, header, seen);
    }
}

static char *partial_path(const char *object)
{
    return g_strdup_printf("%s.%ld.partial", object, (long)getpid());
}

char *objects_want(GPtrArray *pool, const char *const *command, const char *compiler_version,
                   const char *const *sources)
{
    g_autoptr(GChecksum) hash = g_checksum_new(G_CHECKSUM_SHA256);
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (const char *const *word = command; *word; word++)
        hash_text(hash, *word);
    hash_text(hash, compiler_version);
    for (const char *const *source = sources; *source; source++)
        hash_source(hash, *source, seen);
    g_autofree char *folder = g_build_filename(paths_cache(), "objects", NULL);
    char *object = g_strdup_printf("%s/%.32s.o", folder, g_checksum_get_string(hash));
    if (g_file_test(object, G_FILE_TEST_IS_REGULAR))
        return object;
    for (guint at = 0; at < pool->len; at++)
        if (g_strcmp0(((struct process *)pool->pdata[at])->data, object) == 0)
            return object;
    g_mkdir_with_parents(folder, 0777);
    g_autofree char *partial = partial_path(object);
    struct process *process = process_new(toolchain_program(command[0]), NULL);
    process_add_all(process, command + 1);
    for (size_t at = 0; at < G_N_ELEMENTS(include_folders); at++)
        process_add(process, "-I", include_folders[at], NULL);
    for (; sources[1]; sources++)
        process_add(process, "-include", *sources, NULL);
    process_add(process, "-c", *sources, "-o", partial, NULL);
    process->directory = g_strdup(paths_root());
    process->data = (void *)g_intern_string(object);
    g_ptr_array_add(pool, process);
    return object;
}

bool objects_publish(const struct process *process)
{
    if (!process->data)
        return true;
    g_autofree char *partial = partial_path(process->data);
    return g_rename(partial, process->data) == 0;
}
