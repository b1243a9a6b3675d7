/* The words after `--`. */
#ifndef CLI_FUZZ_FLAGS_H
#define CLI_FUZZ_FLAGS_H

#include <glib.h>

/* The object or static library that the word at `index` brings into the link, or NULL. */
char *flags_ready_made(GStrv flags, guint index);

#endif
