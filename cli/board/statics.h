/* Keeps the static names of sources apart when they are joined. */
#ifndef CLI_BOARD_STATICS_H
#define CLI_BOARD_STATICS_H

#include <glib.h>

/* Adds the file's own names to `taken`. In a source, one that is there already gets the file's name
 * in front. This goes by the project's layout, in which such a name is declared on a line that is not
 * indented. */
void statics_keep_apart(char **text, const char *file, GHashTable *taken);

#endif
