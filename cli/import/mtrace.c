/* glibc's mtrace: `= Start`, then lines such as `@ ./program:[0x1231] + 0x5564e0b0 0x64`.
 *
 * A call is logged after it is made. So one thread may be given an address, and log it, before
 * another has logged its release. */
#include <string.h>

#include "cli/import/logs.h"

#define MOST_OVERDUE 1024 /* each stands for a thread */

struct event {
    char sign; /* + allocated, - released, < and > resized from and to, ! not resized */
    guint64 address;
    guint64 bytes;
};

/* A block whose address is in use again, and whose release is yet to come. */
struct overdue {
    guint64 address;
    guint64 stand_in;
    uint32_t line;
};

struct reader {
    struct workload *workload;
    struct hp_lines *lines;
    GArray *overdue;
    unsigned starts;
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

/* Processes that share a log write a buffer at a time, and so tear each other's lines. */
static bool blame_fork(struct workload *workload)
{
    g_strlcat(workload->error.cause, " (if the program forks, each process needs a log of its own)",
              sizeof workload->error.cause);
    return false;
}

static bool leave_out_cut_call(struct workload *workload)
{
    workload_note(workload, NOTE_CUT_CALL);
    return true;
}

/* Whether the last number on a line with no end can be trusted to have all its digits. */
static bool is_whole(const struct event *event, const struct workload *workload)
{
    if (event->sign == '-')
        return workload_is_live(workload, event->address) &&
               !workload_has_longer_address(workload, event->address);
    /* glibc's first line is `= Start`, so a person typed this one. */
    return workload->line == 1;
}

static void make_way(struct reader *reader, guint64 address)
{
    struct workload *workload = reader->workload;
    if (!workload_is_live(workload, address) || reader->starts > 1 ||
        reader->overdue->len == MOST_OVERDUE)
        return;
    struct overdue block = {address, workload_set_aside(workload, address), workload->line};
    g_array_append_val(reader->overdue, block);
    workload_note(workload, NOTE_LATE_RELEASE);
}

static guint64 take_oldest_at(struct reader *reader, guint64 address)
{
    for (guint at = 0; at < reader->overdue->len; at++) {
        struct overdue block = g_array_index(reader->overdue, struct overdue, at);
        if (block.address == address) {
            g_array_remove_index(reader->overdue, at);
            return block.stand_in;
        }
    }
    return address;
}

static bool read_resize(guint64 from, struct reader *reader)
{
    struct workload *workload = reader->workload;
    struct event to = {0};
    const char *line = log_next_line(reader->lines, workload);
    if (!line || log_is_cut(reader->lines))
        return leave_out_cut_call(workload);
    if (!read_event(line, &to, workload))
        return blame_fork(workload);
    if (to.sign != '>')
        return hp_refuse(&workload->error, workload->line, "a `<` line needs a `>` line after it");
    if (to.address != from) {
        from = take_oldest_at(reader, from);
        make_way(reader, to.address);
    }
    return workload_resized(workload, from, to.bytes, to.address);
}

static bool read_mark(const char *cursor, struct reader *reader)
{
    struct workload *workload = reader->workload;
    bool starts = log_take(&cursor, "Start");
    if (!(starts || log_take(&cursor, "End")) || !log_at_end(&cursor))
        return log_is_cut(reader->lines) ? leave_out_cut_call(workload)
                                         : log_expected("`Start` or `End`", cursor, workload);
    if (starts && reader->starts++)
        workload_note(workload, NOTE_RESTART);
    return true;
}

static bool read_line(const char *line, struct reader *reader)
{
    struct workload *workload = reader->workload;
    struct event event = {0};
    if (log_take(&line, "="))
        return read_mark(line, reader);
    bool read = read_event(line, &event, workload);
    if (log_is_cut(reader->lines) && strchr("@+-<!", *line)) {
        if (!read || !is_whole(&event, workload))
            return leave_out_cut_call(workload);
        workload_note(workload, NOTE_CUT_LINE);
    }
    if (!read)
        return blame_fork(workload);
    switch (event.sign) {
    case '+':
        make_way(reader, event.address);
        return workload_allocated(
            workload, (struct hp_step){.code = HP_ALLOC, .value = {event.bytes}}, event.address);
    case '-':
        return workload_released(workload, take_oldest_at(reader, event.address));
    case '!':
        return workload_resized(workload, event.address, event.bytes, 0);
    case '<':
        return read_resize(event.address, reader);
    default:
        return hp_refuse(&workload->error, workload->line, "a `>` line needs a `<` line before it");
    }
}

bool mtrace_read(const char *line, struct hp_lines *lines, struct workload *workload)
{
    g_autoptr(GArray) overdue = g_array_new(FALSE, FALSE, sizeof(struct overdue));
    struct reader reader = {.workload = workload, .lines = lines, .overdue = overdue};
    for (; line; line = log_next_line(lines, workload))
        if (!read_line(line, &reader))
            return false;
    if (!overdue->len || workload->notes[NOTE_CUT_CALL].count)
        return true;
    const struct overdue *first = &g_array_index(overdue, struct overdue, 0);
    workload->line = first->line;
    return workload_refuse_reuse(workload, first->address);
}
