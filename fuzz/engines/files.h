/* Files of inputs. */
#ifndef HP_FILES_H
#define HP_FILES_H

#include "fuzz/script/program.h"

/* Visits a file, or all under a folder in order of name, until `visit` returns false. Names that
 * start with a dot are files still being written. */
bool hp_visit_files(const char *path, bool (*visit)(const char *file));

/* Writes an input under a name made from its contents, whole or not at all. May be called from a
 * signal handler. */
bool hp_save_input(const char *folder, const uint8_t *bytes, size_t length);

#endif
