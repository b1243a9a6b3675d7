#include "cli/board/log.h"

#include <stdlib.h>
#include <string.h>

#include "cli/board/lines.h"
#include "cli/board/session.h"
#include "fuzz/board/log.h"
#include "fuzz/script/text.h"

bool board_log_is_at(const char *path)
{
    return g_file_test(path, G_FILE_TEST_EXISTS) && !g_file_test(path, G_FILE_TEST_IS_DIR);
}

static void refuse_record(struct session *session, const struct log_record *record)
{
    g_autofree char *how =
        g_strdup_printf("line %u of the log is damaged, or one before it is missing", record->line);
    if (session->campaign)
        session_break_off(session, how);
    else
        run_error(session->run, "%s: %s", session->log, how);
}

/* A log may hold several runs. Nothing is read after one that is not whole, which may repeat for ever. */
static void read_sessions(struct session *session, const GPtrArray *records)
{
    for (guint at = 0; at < records->len; at++) {
        const struct log_record *record = records->pdata[at];
        bool starts = record->fields && strcmp(record->fields[0], "start") == 0;
        if (!record->fields || (!starts && !session->campaign)) {
            refuse_record(session, record);
            return;
        }
        if (starts && session->campaign) {
            session_break_off(session, "the board started again, as after a reset");
            return;
        }
        if (starts
                ? !session_start(session, record->fields)
                : !session_take(session, record->fields) && strcmp(record->fields[0], "end") != 0)
            return;
    }
    if (session->campaign)
        session_break_off(session, "the log ends, as after a hang or a fault");
}

json_t *board_log_results(struct run *run, const char *path)
{
    struct session session = {.run = run, .log = path, .results = results_new()};
    struct hp_error error;
    size_t length = 0;
    uint8_t *bytes = hp_read_file(path, &length, &error);
    g_autoptr(GPtrArray) records = bytes ? log_records((char *)bytes, length) : NULL;
    free(bytes);
    if (!records)
        run_error(run, "%s: %s", path, error.cause);
    else if (!records->len)
        run_error(run, "%s is no folder of results, and no board's log: it has no line with `%s`",
                  path, HP_LOG_TAG);
    else
        read_sessions(&session, records);
    return session.results;
}
