#include "cli/import/logs.h"

#include <string.h>

bool log_at_end(const char **cursor)
{
    hp_skip_blanks(cursor);
    return !**cursor;
}

const char *log_next_line(struct hp_lines *lines, struct workload *workload)
{
    for (const char *line; (line = hp_lines_next(lines));) {
        workload->line = lines->number;
        if (!log_at_end(&line) && *line != '#')
            return line;
    }
    return NULL;
}

bool log_is_cut(const struct hp_lines *lines)
{
    return lines->next > lines->end;
}

bool log_take(const char **cursor, const char *text)
{
    hp_skip_blanks(cursor);
    if (g_ascii_strncasecmp(*cursor, text, strlen(text)) != 0)
        return false;
    *cursor += strlen(text);
    return true;
}

bool log_expected(const char *what, const char *cursor, struct workload *workload)
{
    char excerpt[64];
    if (log_at_end(&cursor))
        return hp_refuse(&workload->error, workload->line, "expected %s, but the line ends", what);
    return hp_refuse(&workload->error, workload->line, "expected %s, not `%s`", what,
                     hp_excerpt(cursor, excerpt));
}

bool log_take_number(const char **cursor, guint64 *number, struct workload *workload)
{
    *number = 0;
    if (log_take(cursor, "(nil)"))
        return true;
    return !hp_scan_number(cursor, number) || log_expected("a number", *cursor, workload);
}

/* A child that valgrind follows through exec empties the log, while its parent writes on at the old
 * offset. That leaves a hole of zeros. */
static bool has_hole_from_child(const uint8_t *bytes, size_t length)
{
    const uint8_t *hole = memmem(bytes, length, "\0\0\0", 3);
    if (!hole || !valgrind_wrote((const char *)bytes))
        return false;
    return memmem(hole, length - (size_t)(hole - bytes), "\n--", 3) ||
           memmem(hole, length - (size_t)(hole - bytes), "\n==", 3);
}

bool log_read(uint8_t *bytes, size_t length, struct workload *workload)
{
    struct hp_lines lines;
    bool has_hole = has_hole_from_child(bytes, length);
    if (!hp_lines_open(&lines, bytes, length, &workload->error)) {
        workload->line = workload->error.line;
        return has_hole && valgrind_mixes_processes(workload);
    }
    workload->line = 1;
    const char *line = log_next_line(&lines, workload);
    if (line && !valgrind_wrote(line) && !strchr("=@+-<!", *line))
        return log_expected("a log of mtrace, or of valgrind --trace-malloc=yes", line, workload);
    if (line && !(valgrind_wrote(line) ? valgrind_read : mtrace_read)(line, &lines, workload))
        return false;
    if (workload->program.count)
        return true;
    if (workload->notes[NOTE_CUT_CALL].count || workload->notes[NOTE_NO_RESULT].count)
        return hp_refuse(&workload->error, workload->line,
                         "the log has no allocation: it is cut short before the first is whole");
    return hp_refuse(&workload->error, workload->line,
                     "the log has no allocation; valgrind needs --trace-malloc=yes, and mtrace "
                     "needs LD_PRELOAD=libc_malloc_debug.so.0");
}
