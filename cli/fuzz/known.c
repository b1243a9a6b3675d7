#include "cli/fuzz/known.h"

#include <string.h>

#include "cli/fuzz/finding.h"
#include "cli/fuzz/store.h"
#include "cli/progress.h"

bool known_ignore(const struct target *target, const char *input)
{
    g_autofree char *known = target_path(target, "known");
    g_autofree char *bytes = NULL;
    gsize length = 0;
    return g_file_get_contents(input, &bytes, &length, NULL) &&
           store_add(target, known, bytes, length);
}

static bool accept_one(const struct target *target, const char *script)
{
    g_autoptr(Reply) reply = runner_call(target, FLAVOUR_RUNNER, "run", script, NULL);
    if (!reply)
        return false;
    if (!reply_last(reply, "finding")) {
        /* What is off, or a step that was skipped, may only keep the fault from showing. */
        bool is_sure = !reply->counters.skipped && !strpbrk(target->all_off, G_CSET_a_2_z);
        say("%s: the known finding in %s %s", target->name, script,
            is_sure ? "is mended" : "does not show with these settings");
        return true;
    }
    finding_record(target, reply, script, "replay", true);
    return known_ignore(target, script);
}

bool known_accept(const struct target *target, GStrv paths)
{
    for (; paths && *paths; paths++) {
        g_auto(GStrv) files = store_files(*paths);
        for (GStrv file = files; *file; file++) {
            /* A folder of findings also holds their C programs. */
            bool is_named = strcmp(*file, *paths) == 0;
            if ((is_named || !g_str_has_suffix(*file, ".c")) && !accept_one(target, *file))
                return false;
        }
    }
    return true;
}
