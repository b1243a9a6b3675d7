#include "cli/board/harness.h"

#include <string.h>

#include "cli/board/statics.h"
#include "cli/contracts.h"
#include "cli/fuzz/amalgam.h"
#include "cli/paths.h"
#include "cli/progress.h"
#include "reports/text.h"

struct joining {
    GString *source;
    GHashTable *seen, *statics;
    bool is_whole;
};

/* Leaves only includes that are freestanding, or that are named from the root. */
static void edit_for_board(char **text, const char *name, void *statics)
{
    if (g_str_has_prefix(name, "alloc/"))
        contracts_remove(text);
    text_replace(text, "^#include \"([^/\"]+)\"", "#include \"alloc/\\1\"");
    text_replace(text, "^#include <heapproof\\.h>", "#include \"fuzz/include/heapproof.h\"");
    text_replace(text, "^#include <(ctype|inttypes|stdio|stdlib|strings?)\\.h>\\n", "");
    statics_keep_apart(text, name, statics);
}

static void join(struct joining *joining, const char *name)
{
    if (joining->is_whole && !amalgam_append_with(joining->source, name, joining->seen,
                                                  edit_for_board, joining->statics)) {
        complain("cannot read %s, or one of its headers, under %s", name, paths_root());
        joining->is_whole = false;
    }
}

static void join_all(struct joining *joining, const char *const *names)
{
    for (; *names; names++)
        join(joining, *names);
}

static void join_matching(struct joining *joining, const char *folder, const char *start)
{
    g_auto(GStrv) sources = paths_matching("%s/%s*.c", folder, start);
    join_all(joining, (const char *const *)sources);
}

/* Such a source is needed if its header has been included, or if it has none. */
static void join_shared(struct joining *joining, const char *folder)
{
    g_auto(GStrv) sources = paths_matching("%s/shared/*.c", folder);
    for (GStrv name = sources; *name; name++) {
        g_autofree char *header = g_strdup_printf("%.*sh", (int)strlen(*name) - 1, *name);
        g_auto(GStrv) found = paths_matching("%s", header);
        if (!*found || g_hash_table_contains(joining->seen, header))
            join(joining, *name);
    }
}

/* The static names in its headers cannot be changed, so this comes first, and the adapter first of all. */
static void join_built_in(struct joining *joining, const char *built_in)
{
    g_autofree char *start = g_strconcat(built_in, "_", NULL);
    g_autofree char *target = g_strdup_printf("fuzz/targets/%s_target.c", built_in);
    join(joining, target);
    join_matching(joining, "fuzz/targets", start);
    join_shared(joining, "fuzz/targets");
    join_matching(joining, "models", start);
    join_shared(joining, "models");
    join_matching(joining, "alloc", start);
}

bool harness_append(GString *source, const char *built_in)
{
    static const char *const borrowed[] = {"fuzz/script/bytes.c",  "fuzz/script/dialect.c",
                                           "fuzz/script/names.c",  "fuzz/script/operations.c",
                                           "fuzz/script/parse.c",  "fuzz/script/print.c",
                                           "fuzz/script/refuse.c", "fuzz/script/text.c",
                                           "fuzz/runner/effect.c", NULL};
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GHashTable) statics = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_auto(GStrv) portable = amalgam_portable_sources();
    struct joining joining = {source, seen, statics, true};
    join(&joining, "fuzz/board/sizes.h");
    join(&joining, "fuzz/board/libc.h");
    if (*built_in)
        join_built_in(&joining, built_in);
    join_all(&joining, (const char *const *)portable);
    join_all(&joining, borrowed);
    join_matching(&joining, "fuzz/board", "");
    return joining.is_whole;
}
