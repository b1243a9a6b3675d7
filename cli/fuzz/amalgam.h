/* Joins sources of the harness into one text, with the headers that they include. */
#ifndef CLI_FUZZ_AMALGAM_H
#define CLI_FUZZ_AMALGAM_H

#include <glib.h>
#include <stdbool.h>

/* The rules, the operations and their core, relative to the root. They need no operating system, and
 * their static names are all different, so that they can be compiled as one. */
GStrv amalgam_portable_sources(void);

/* Appends a file under the root, unless `seen` has it. False if it, or one of its headers, cannot
 * be read. */
bool amalgam_append(GString *text, const char *name, GHashTable *seen);
/* The same, but `edit` may first replace each file's text. */
bool amalgam_append_with(GString *text, const char *name, GHashTable *seen,
                         void (*edit)(char **contents, const char *name, void *context),
                         void *context);

#endif
