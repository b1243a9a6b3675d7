#include "cli/folder.h"

#include <stdio.h>
#include <string.h>

#include "reports/read.h"
#include "reports/render.h"

const char *folder_foreign_file(const char *folder)
{
    for (const struct report_file *file = report_files; file->name; file++) {
        g_autofree char *path = g_build_filename(folder, file->name, NULL);
        g_autoptr(GMappedFile) mapped =
            g_file_test(path, G_FILE_TEST_IS_REGULAR) ? g_mapped_file_new(path, FALSE, NULL) : NULL;
        gsize length = mapped ? g_mapped_file_get_length(mapped) : 0;
        g_autofree char *problem = NULL;
        if (!length || memmem(g_mapped_file_get_contents(mapped), length, file->signature,
                              strlen(file->signature)))
            continue;
        json_auto_t *results = file == report_files ? results_read(folder, &problem) : NULL;
        if (!results)
            return file->name;
    }
    return NULL;
}

bool folder_holds_more_than_replays(const char *folder)
{
    g_autofree char *problem = NULL;
    json_auto_t *results = results_read(folder, &problem);
    EACH_AT (run, results, "runs") {
        const char *command = text_of(json_array_get(json_object_get(run, "command"), 1));
        if (strcmp(command, "replay") != 0 && strcmp(command, "corpus") != 0)
            return true;
    }
    return false;
}

static char *aside_path(const char *folder, const struct report_file *file)
{
    return g_strdup_printf("%s/.%s.earlier", folder, file->name);
}

bool folder_set_reports_aside(const char *folder)
{
    bool any = false;
    folder_settle_reports(folder, false);
    for (const struct report_file *file = report_files; file->name; file++) {
        g_autofree char *path = g_build_filename(folder, file->name, NULL);
        g_autofree char *aside = aside_path(folder, file);
        any |= g_file_test(path, G_FILE_TEST_IS_REGULAR) && rename(path, aside) == 0;
    }
    render_remove(folder); /* which works even on a full disk */
    return any;
}

void folder_settle_reports(const char *folder, bool bring_back)
{
    if (bring_back)
        render_remove(folder);
    for (const struct report_file *file = report_files; file->name; file++) {
        g_autofree char *path = g_build_filename(folder, file->name, NULL);
        g_autofree char *aside = aside_path(folder, file);
        if (!bring_back || rename(aside, path) != 0)
            remove(aside);
    }
}
