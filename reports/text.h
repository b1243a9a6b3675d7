/* Makes anybody's bytes safe to show. Free what these return with g_free. */
#ifndef REPORTS_TEXT_H
#define REPORTS_TEXT_H

#include <glib.h>

/* Valid UTF-8 in which every control character but newline and tab, every mark that reorders
 * text and every invalid byte is spelt as an escape such as \x1b. */
char *text_printable(const char *bytes);

/* A message less its words that have a digit, which vary from one input to the next. */
char *text_gist(const char *message);

/* The words as one line that a POSIX shell reads back as the same words. */
char *text_command(const char *const *words);

/* Replaces *text with one in which every match is replaced. ^ and $ match at each line. */
void text_replace(char **text, const char *pattern, const char *replacement);

/* Appends XML or HTML. The format is markup; every argument is escaped, and so stays text. */
void markup(GString *out, const char *format, ...) G_GNUC_PRINTF(2, 3);

#endif
