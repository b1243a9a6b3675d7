#include "cli/progress.h"

#include <stdbool.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "reports/text.h"

static const double terminal_interval = 0.1, log_interval = 10;

static bool line_is_drawn;

double clock_seconds(void)
{
    return (double)g_get_monotonic_time() / G_USEC_PER_SEC;
}

static void erase_line(void)
{
    if (line_is_drawn)
        fputs("\r\033[K", stderr);
    line_is_drawn = false;
}

G_GNUC_PRINTF(1, 0) static char *printable(const char *format, va_list arguments)
{
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    return text_printable(text);
}

G_GNUC_PRINTF(3, 0)
static void print_line(FILE *to, const char *prefix, const char *format, va_list arguments)
{
    g_autofree char *text = printable(format, arguments);
    erase_line();
    fprintf(to, "%s%s\n", prefix, text);
    fflush(to);
}

/* A line that wrapped could not be erased, so it is cut to the terminal's width. */
static void draw_line(const char *text)
{
    struct winsize size = {0};
    glong width = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col ? size.ws_col : 80;
    g_autofree char *cut = g_utf8_substring(text, 0, MIN(width - 1, g_utf8_strlen(text, -1)));
    fprintf(stderr, "\r%s\033[K", cut);
    line_is_drawn = true;
}

void progress(const char *format, ...)
{
    static double last;
    bool terminal = isatty(STDERR_FILENO) && g_strcmp0(g_getenv("TERM"), "dumb") != 0;
    double now = clock_seconds();
    if (last > 0 && now - last < (terminal ? terminal_interval : log_interval))
        return;
    last = now;

    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = printable(format, arguments);
    va_end(arguments);
    g_strdelimit(text, "\n\t", ' ');
    if (terminal)
        draw_line(text);
    else
        fprintf(stderr, "%s\n", text);
}

void say_lines(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    print_line(stdout, "", format, arguments);
    va_end(arguments);
}

void say(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autoptr(GString) line = g_string_new(NULL);
    g_string_vprintf(line, format, arguments);
    va_end(arguments);
    g_string_replace(line, "\n", "\\n", 0);
    say_lines("%s", line->str);
}

void complain(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    print_line(stderr, "heapproof: ", format, arguments);
    va_end(arguments);
}
