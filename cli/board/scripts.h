/* Reads the scripts that are to be exported. */
#ifndef CLI_BOARD_SCRIPTS_H
#define CLI_BOARD_SCRIPTS_H

#include "cli/board/export.h"

/* An empty array of struct exported_script. */
GPtrArray *scripts_new(void);
/* Adds a script, an engine input or a folder of them. `shown` stands for the path in their names.
 * False after a complaint. */
bool scripts_add(GPtrArray *scripts, const char *path, const char *shown);

#endif
