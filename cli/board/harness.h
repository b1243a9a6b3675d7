/* The code of an exported file: the harness, the board's platform, and maybe a built-in allocator. */
#ifndef CLI_BOARD_HARNESS_H
#define CLI_BOARD_HARNESS_H

#include <glib.h>
#include <stdbool.h>

/* `built_in` may be "". False after a complaint. */
bool harness_append(GString *source, const char *built_in);

#endif
