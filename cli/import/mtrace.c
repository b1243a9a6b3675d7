/* glibc's mtrace: `= Start`, then lines such as `@ ./program:[0x1231] + 0x5564e0b0 0x64`. */
#include <string.h>

#include "cli/import/logs.h"

struct event {
    char sign; /* + allocated, - released, < and > resized from and to, ! not resized */
    guint64 address;
    guint64 bytes;
};

static bool read_event(const char *line, struct event *event, struct workload *workload)
{
    /* The caller's path may hold anything, but nothing after it has a bracket. */
    const char *cursor = *line == '@' && strchr(line, ']') ? strrchr(line, ']') + 1 : line;
    if (log_at_end(&cursor) || !strchr("+-<>!", *cursor))
        return log_expected("a call, marked + - < > or !", cursor, workload);
    *event = (struct event){.sign = *cursor++};
    return log_take_number(&cursor, &event->address, workload) &&
           (strchr("-<", event->sign) || log_take_number(&cursor, &event->bytes, workload)) &&
           (log_at_end(&cursor) || log_expected("the end of the line", cursor, workload));
}

static bool read_resize(guint64 from, struct hp_lines *lines, struct workload *workload)
{
    struct event to = {0};
    const char *line = log_next_line(lines, workload);
    if (line && !read_event(line, &to, workload))
        return false;
    if (to.sign != '>')
        return hp_refuse(&workload->error, workload->line, "a `<` line needs a `>` line after it");
    return workload_resized(workload, from, to.bytes, to.address);
}

static bool read_line(const char *line, struct hp_lines *lines, struct workload *workload)
{
    struct event event = {0};
    if (log_take(&line, "="))
        return ((log_take(&line, "Start") || log_take(&line, "End")) && log_at_end(&line)) ||
               log_expected("`Start` or `End`", line, workload);
    if (!read_event(line, &event, workload))
        return false;
    switch (event.sign) {
    case '+':
        return workload_allocated(
            workload, (struct hp_step){.code = HP_ALLOC, .value = {event.bytes}}, event.address);
    case '-':
        return workload_released(workload, event.address);
    case '!':
        return workload_resized(workload, event.address, event.bytes, 0);
    case '<':
        return read_resize(event.address, lines, workload);
    default:
        return hp_refuse(&workload->error, workload->line, "a `>` line needs a `<` line before it");
    }
}

bool mtrace_read(const char *line, struct hp_lines *lines, struct workload *workload)
{
    for (; line; line = log_next_line(lines, workload))
        if (!read_line(line, lines, workload))
            return false;
    return true;
}
