#include "cli/allocators.h"

#include "cli/lines.h"

static GStrv listed_names(GError **error)
{
    g_autoptr(GPtrArray) lines = lines_read("allocators.list", error);
    if (!lines)
        return NULL;
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();
    for (guint i = 0; i < lines->len; i++) {
        const struct line *line = lines->pdata[i];
        g_strv_builder_add(names, line->words[0]);
    }
    return g_strv_builder_end(names);
}

bool allocators_has(const char *name)
{
    g_auto(GStrv) listed = listed_names(NULL);
    return listed && g_strv_contains((const char *const *)listed, name);
}

char *allocators_listed(void)
{
    g_auto(GStrv) listed = listed_names(NULL);
    return listed ? g_strjoinv(", ", listed) : g_strdup("");
}

GStrv allocators_choose(struct run *run, GStrv names)
{
    g_autoptr(GError) error = NULL;
    g_auto(GStrv) listed = listed_names(&error);
    if (!listed || !listed[0]) {
        run_error(run, "%s", error ? error->message : "allocators.list names no allocator");
        return NULL;
    }
    if (!names[0])
        return g_steal_pointer(&listed);

    g_auto(GStrv) chosen = g_new0(char *, g_strv_length(names) + 1);
    for (size_t count = 0; *names; names++) {
        if (!g_strv_contains((const char *const *)listed, *names)) {
            g_autofree char *choice = allocators_listed();
            run_misuse(run, "unknown allocator '%s'; the built-in ones are: %s", *names, choice);
            return NULL;
        }
        if (!g_strv_contains((const char *const *)chosen, *names))
            chosen[count++] = g_strdup(*names);
    }
    return g_steal_pointer(&chosen);
}
