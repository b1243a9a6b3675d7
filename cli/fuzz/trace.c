#include "cli/fuzz/trace.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/progress.h"
#include "reports/describe.h"

#define COLUMNS 64

struct column {
    char mark;
    int colour; /* an ANSI code, or 0 */
};

static bool wants_colour(void)
{
    const char *refusal = getenv("NO_COLOR");
    return isatty(STDOUT_FILENO) && !(refusal && *refusal) &&
           g_strcmp0(getenv("TERM"), "dumb") != 0;
}

/* One scale for all steps. An arena that is mostly unused is cut off, so that blocks stay visible. */
static json_int_t span_of(const json_t *steps)
{
    json_int_t arena = 1;
    json_int_t reach = 0;
    EACH (step, steps) {
        arena = MAX(arena, integer_at(step, "arena"));
        EACH_AT (block, step, "blocks")
            reach = MAX(reach, integer_at(block, "offset") + integer_at(block, "size"));
    }
    return reach > arena ? reach : reach && reach < arena / 4 ? 2 * reach : arena;
}

static int column_of(json_int_t offset, json_int_t span)
{
    return (int)CLAMP((double)offset * COLUMNS / (double)span, 0, COLUMNS - 1);
}

static void paint(struct column *columns, const json_t *block, json_int_t span)
{
    const char *name = text_at(block, "name");
    json_int_t offset = integer_at(block, "offset");
    bool offends = flag_at(block, "offending");
    int first = column_of(offset, span);
    int last = column_of(offset + integer_at(block, "size") - 1, span);
    for (int at = first; at <= last; at++) {
        size_t letter = (size_t)(at - first);
        if (columns[at].mark == '!')
            continue;
        columns[at].mark = (char)(offends ? '!' : letter < strlen(name) ? name[letter] : '=');
        columns[at].colour = offends ? 31 : 32 + (int)(g_str_hash(name) % 5);
    }
}

static void draw_step(const json_t *step, json_int_t span, bool coloured)
{
    struct column columns[COLUMNS];
    for (int at = 0; at < COLUMNS; at++)
        columns[at] = (struct column){'.', 0};
    EACH_AT (block, step, "blocks")
        paint(columns, block, span);
    const char *outcome = text_at(step, "outcome");
    say("%4lld  %s%s%s", integer_at(step, "step"), text_at(step, "text"), *outcome ? "  # " : "",
        outcome);
    g_autofree char *requests = describe_hidden_requests(step);
    if (requests)
        say("      # %s", requests);
    fputs("      [", stdout);
    for (int at = 0; at < COLUMNS; at++) {
        if (coloured && columns[at].colour)
            printf("\033[%dm%c\033[0m", columns[at].colour, columns[at].mark);
        else
            putchar(columns[at].mark);
    }
    puts("]");
}

void trace_draw(const json_t *steps)
{
    json_int_t span = span_of(steps);
    say("Each bar shows the first %lld bytes: a name and = for a live block, ! for the offender.",
        span);
    EACH (step, steps)
        draw_step(step, span, wants_colour());
}
