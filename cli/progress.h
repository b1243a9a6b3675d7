/* What the command tells the person running it. Control characters are always made visible. */
#ifndef CLI_PROGRESS_H
#define CLI_PROGRESS_H

#include <glib.h>

/* A passing status on standard error; call it as often as you like. A terminal shows one line
 * that is redrawn; a log gets a line every ten seconds. */
void progress(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* One lasting line on standard output. Each newline in it is spelt \n, since a CI runner takes a
 * line that starts with :: as an order. */
void say(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* The same for text of our own whose newlines are meant. */
void say_lines(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* "heapproof: ..." on standard error. */
void complain(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* Seconds on a clock that never steps back. */
double clock_seconds(void);

#endif
