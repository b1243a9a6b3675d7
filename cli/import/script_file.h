/* Writes a script without destroying anything but an earlier script. */
#ifndef CLI_IMPORT_SCRIPT_FILE_H
#define CLI_IMPORT_SCRIPT_FILE_H

#include "fuzz/script/program.h"

/* Both complain when they return false. */
bool script_file_may_write(const char *path, const char *log);
/* If the path is standard output, later messages go to standard error. */
bool script_file_write(const char *path, const struct hp_program *program);

#endif
