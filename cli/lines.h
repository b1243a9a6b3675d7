/* Reads the project's small lists: words on lines, with blank lines and # comments left out. */
#ifndef CLI_LINES_H
#define CLI_LINES_H

#include <glib.h>

struct line {
    unsigned number;
    char *text;  /* without the spaces round it */
    GStrv words; /* at least one */
};

/* An array of struct line from a file, or NULL if it cannot be read. Paths start at the root. */
GPtrArray *lines_read(const char *file, GError **error);

#endif
